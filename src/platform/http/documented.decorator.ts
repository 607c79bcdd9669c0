import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiOperation, ApiQuery, type SchemaObject } from '@nestjs/swagger';
import { z } from 'zod';

/** The request headers that several routes take. */
export const HEADER_DOCS = {
  ifNoneMatch: {
    name: 'If-None-Match',
    description: 'The ETag of an earlier answer. If it is still current, the answer is 304.',
  },
  ifMatch: {
    name: 'If-Match',
    description: 'The ETag that a GET of this URL gave. If its one row has changed, the answer is 412.',
  },
  idempotencyKey: {
    name: 'Idempotency-Key',
    description: 'A random UUID. A retry with the same one replays the first answer. Not in single-database mode.',
  },
};

export interface RouteDocs<Body extends z.ZodType> {
  /** The heading that the route is listed under. */
  readonly tag: string;
  readonly summary: string;
  readonly description?: string;
  /** Optional query parameters, each with its description. */
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: readonly (keyof typeof HEADER_DOCS)[];
  readonly body?: Body;
  readonly example?: z.input<Body>;
}

/** Lists a route in OpenAPI and in the explorer, for those whom its `@Allow` admits. */
export function Documented<Body extends z.ZodType>(docs: RouteDocs<Body>): MethodDecorator {
  const { tag, summary, description, query = {}, headers = [], body, example } = docs;
  const examples = example === undefined ? undefined : { example: { summary: 'Example', value: example } };
  return applyDecorators(
    ApiOperation({ tags: [tag], summary, description }),
    ...Object.entries(query).map(([name, description]) =>
      ApiQuery({ name, description, required: false, type: String }),
    ),
    ...headers.map((key) => ApiHeader({ ...HEADER_DOCS[key], required: false })),
    ...(body ? [ApiBody({ schema: bodySchema(body), examples })] : []),
  );
}

function bodySchema(body: z.ZodType): SchemaObject {
  const schema = z.toJSONSchema(body, { io: 'input', unrepresentable: 'any' });
  delete schema.$schema;
  // A recursive schema refers to its own root, which inside a document would be the document's. Those parts go untyped.
  const isLocal = (key: string, value: unknown): boolean =>
    key === '$defs' || (key === '$ref' && typeof value === 'string');
  return JSON.parse(
    JSON.stringify(schema, (key, value: unknown) => (isLocal(key, value) ? undefined : value)),
  ) as SchemaObject;
}
