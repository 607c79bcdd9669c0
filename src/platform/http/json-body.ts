import { createParamDecorator, type ExecutionContext, type PipeTransform } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { pace } from '@rowgate/parsing';
import { decodeText, parseJson, parseMediaType } from '@rowgate/postgrest';
import { z } from 'zod';
import { type BodyRequest, readBody } from './read-body';

/** Reading this much costs less than asking first whether the caller has the right to send it. */
const SMALL_BODY_BYTES = 16 * 1024;

export function mayHaveLargeBody({ headers, bodyBytes }: BodyRequest): boolean {
  if (bodyBytes) return false;
  const hidesSize = (headers['transfer-encoding'] ?? headers['content-encoding']) !== undefined;
  return hidesSize || Number(headers['content-length']) > SMALL_BODY_BYTES;
}

/** The body as text, by its byte-order mark or declared charset. */
export async function readText(request: BodyRequest): Promise<string> {
  const { parameters } = parseMediaType(request.headers['content-type'] ?? '');
  return pace(decodeText(await readBody(request), parameters.get('charset')));
}

/** For documents of instructions. Row data must not come this way, because its numbers would be rounded. */
export async function readJson(request: BodyRequest): Promise<unknown> {
  return pace(parseJson(await readText(request)));
}

export function jsonPath(steps: readonly PropertyKey[]): string {
  return `$${steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('')}`;
}

/** Words for the issues that a schema leaves to zod. */
function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? 'is required' : `expected a value of type ${issue.expected}`;
    case 'invalid_value':
      return `expected one of ${issue.values.map(String).join(', ')}`;
    case 'unrecognized_keys': {
      const known =
        issue.inst instanceof z.ZodObject ? `; expected one of ${Object.keys(issue.inst.shape).join(', ')}` : '';
      return `unknown field "${issue.keys.join('", "')}"${known}`;
    }
    default:
      return undefined;
  }
}

/** Checks a document, and names the first faulty field. */
export function validate<Schema extends z.ZodType>(schema: Schema, document: unknown): z.output<Schema> {
  const result = schema.safeParse(document, { error: describeIssue });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw errors.invalidDocument(jsonPath(issue?.path ?? []), issue?.message ?? 'invalid value');
}

const RawRequest = createParamDecorator((_: unknown, context: ExecutionContext) =>
  context.switchToHttp().getRequest<BodyRequest>(),
);

/** A parameter that holds the JSON body, checked against `schema`. */
export function JsonBody(schema: z.ZodType): ParameterDecorator {
  const pipe: PipeTransform<BodyRequest> = {
    transform: async (request) => validate(schema, await readJson(request)),
  };
  return RawRequest(undefined, pipe);
}
