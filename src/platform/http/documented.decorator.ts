import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiOperation, ApiQuery, type SchemaObject } from '@nestjs/swagger';
import { z } from 'zod';
import { PARAMETERS } from '../../features/describe/openapi/components';

export interface RouteDocs<Body extends z.ZodType> {
  /** The heading that the route is listed under. */
  readonly tag: string;
  readonly summary: string;
  readonly description?: string;
  /** Optional query parameters, each with its description. */
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: readonly ('ifNoneMatch' | 'ifMatch' | 'idempotencyKey')[];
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
    ...headers.map((key) =>
      ApiHeader({ name: PARAMETERS[key].name, description: PARAMETERS[key].description, required: false }),
    ),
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
