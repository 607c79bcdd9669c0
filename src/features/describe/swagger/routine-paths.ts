import { objectSchema } from '../openapi/json-schema';
import type { JsonSchema } from '../openapi/openapi-model';
import {
  commentOf,
  namedArguments,
  overloadsByName,
  rawBodyType,
  readsAmong,
  takesRawBody,
} from '../openapi/routine-routes';
import type { VisibleRoutine } from '../visible-model';
import type { Definitions } from './definitions';
import { pathSegment } from './parameters';

const PLAIN_TYPES = new Set<unknown>(['boolean', 'integer', 'number']);
const RESPONSES = { 200: { description: "The function's result." } };

/** Swagger 2 has no alternatives, so a path takes the arguments of all overloads, and requires those that all do. */
export function routinePaths(routines: readonly VisibleRoutine[], definitions: Definitions): [string, JsonSchema][] {
  return [...overloadsByName(routines)].map(([name, overloads]) => {
    const common = { tags: [`(rpc) ${name}`], ...commentOf(overloads), responses: RESPONSES };
    const reads = readsAmong(overloads);
    const get = reads.length > 0 ? { ...common, parameters: queryArguments(reads, definitions) } : undefined;
    return [`/rpc/${pathSegment(name)}`, { get, post: { ...common, ...body(overloads, definitions) } }];
  });
}

function queryArguments(overloads: readonly VisibleRoutine[], definitions: Definitions): JsonSchema[] {
  return namedArguments(overloads).map(({ name, type, required, variadic }) => {
    const { type: jsonType, format } = definitions.ofType(type);
    const form = variadic
      ? { type: 'array', items: { type: 'string' }, collectionFormat: 'multi' }
      : { type: PLAIN_TYPES.has(jsonType) ? jsonType : 'string' };
    return { name, in: 'query', required, format, ...form };
  });
}

function body(overloads: readonly VisibleRoutine[], definitions: Definitions): object {
  const parameters = (schema: JsonSchema): object[] => [{ name: 'args', in: 'body', required: true, schema }];
  const named = overloads.filter((routine) => !takesRawBody(routine));
  if (named.length === 0) {
    const consumes = new Set(overloads.map((routine) => rawBodyType(routine) ?? 'application/json'));
    return { consumes: [...consumes], parameters: parameters({}) };
  }
  const args = namedArguments(named);
  const schema = objectSchema(
    args.map(({ name, type }) => [name, definitions.ofType(type)]),
    args.filter(({ required }) => required).map(({ name }) => name),
  );
  return { parameters: parameters(schema) };
}
