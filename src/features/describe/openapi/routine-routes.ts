import type { VisibleResult, VisibleRoutine } from '../visible-model';
import { ERROR_RESPONSE, listContent, NOT_MODIFIED, parameter, PARAMETERS } from './components';
import { objectSchema, sampleObject, typeSchema } from './json-schema';
import { identifierOf, splitComment } from './names';
import type { Content, JsonSchema, Operation, Parameter, Reference, Route } from './openapi-model';
import { rowSchema } from './table-routes';

const RAW_BODY_TYPES: Record<string, string> = {
  text: 'text/plain',
  xml: 'text/xml',
  bytea: 'application/octet-stream',
};
const JSON_TYPE = 'application/json';

/** A function's overloads share one path, so its operations describe them together. */
export function routineRoutes(routines: readonly VisibleRoutine[]): Route[] {
  return [...overloadsByName(routines)].flatMap(([name, overloads]) => {
    const path = `/rpc/${encodeURIComponent(name)}`;
    const requestBody = { required: true, content: merge(overloads.map(body)) };
    const post = { path, method: 'post', operation: { ...operation('call', name, overloads, []), requestBody } };
    const reads = readsAmong(overloads);
    if (reads.length === 0) return [post];
    return [{ path, method: 'get', operation: operation('query', name, reads, queryArguments(reads)) }, post];
  });
}

export function overloadsByName(routines: readonly VisibleRoutine[]): Map<string, VisibleRoutine[]> {
  const byName = new Map<string, VisibleRoutine[]>();
  for (const routine of routines) byName.set(routine.name, [...(byName.get(routine.name) ?? []), routine]);
  return byName;
}

/** Those that a GET can call. */
export function readsAmong(overloads: readonly VisibleRoutine[]): VisibleRoutine[] {
  return overloads.filter((routine) => routine.volatility !== 'volatile' && !takesRawBody(routine));
}

export function commentOf(overloads: readonly VisibleRoutine[]): ReturnType<typeof splitComment> {
  return splitComment(overloads.find(({ comment }) => comment)?.comment ?? null);
}

/** The arguments of all overloads. One is required if every overload requires it. */
export function namedArguments(overloads: readonly VisibleRoutine[]): VisibleRoutine['parameters'] {
  const named = new Map(overloads.flatMap(({ parameters }) => parameters).map((it) => [it.name, it]));
  named.delete('');
  return [...named.values()].map((argument) => ({
    ...argument,
    required: overloads.every(({ parameters }) => parameters.some((it) => it.name === argument.name && it.required)),
  }));
}

function operation(verb: string, name: string, overloads: VisibleRoutine[], args: Parameter[]): Operation {
  const { summary, description } = commentOf(overloads);
  const results = overloads.filter(({ result }) => result.kind !== 'void');
  const writes = overloads.some(({ volatility }) => volatility === 'volatile');
  return {
    operationId: `${verb}.${identifierOf(name)}`,
    tags: ['Functions'],
    summary: summary ?? 'Call the function',
    description,
    parameters: [
      ...args,
      ...(overloads.some(({ returnsSet }) => returnsSet) ? shaping(args) : []),
      parameter(writes ? 'idempotencyKey' : 'ifNoneMatch'),
    ],
    responses: {
      ...(results.length > 0 && {
        200: {
          description: "The function's result.",
          content: merge(results.map(result)),
        },
      }),
      ...(results.length < overloads.length && { 204: { description: 'The function returns nothing.' } }),
      ...(!writes && { 304: NOT_MODIFIED }),
      default: ERROR_RESPONSE,
    },
  };
}

function shaping(args: readonly Parameter[]): Reference[] {
  return (['select', 'order', 'limit', 'offset', 'cursor', 'distinct', 'having', 'preferRead'] as const)
    .filter((key) => !args.some(({ name }) => name === PARAMETERS[key].name))
    .map(parameter);
}

function queryArguments(overloads: readonly VisibleRoutine[]): Parameter[] {
  return namedArguments(overloads).map(({ name, type, required, variadic }) => ({
    name,
    in: 'query',
    description: type.sql,
    required,
    // In a URL, an argument is its type's text: an array is {1,2}. Only a variadic one repeats its key.
    schema:
      variadic || (overloads.length === 1 && 'BNE'.includes(type.category)) ? typeSchema(type) : { type: 'string' },
  }));
}

export function takesRawBody({ parameters }: VisibleRoutine): boolean {
  return parameters.some(({ name, required }) => name === '' && required);
}

/** Undefined where the body is JSON. */
export function rawBodyType({ parameters }: VisibleRoutine): string | undefined {
  return RAW_BODY_TYPES[parameters[0]?.type.base ?? ''];
}

function body(routine: VisibleRoutine): Content {
  if (takesRawBody(routine)) {
    const mediaType = rawBodyType(routine);
    return mediaType ? { [mediaType]: { schema: { type: 'string' } } } : { [JSON_TYPE]: { schema: {}, example: {} } };
  }
  const named = routine.parameters.filter(({ name }) => name !== '');
  const required = named.filter((it) => it.required);
  const schema = objectSchema(
    named.map(({ name, type }) => [name, typeSchema(type, true)]),
    required.map(({ name }) => name),
  );
  return { [JSON_TYPE]: { schema, example: sampleObject(required) } };
}

function ownMediaType({ result }: VisibleRoutine): string | undefined {
  return result.kind === 'scalar' ? result.mediaType : undefined;
}

function result(routine: VisibleRoutine): Content {
  const mediaType = ownMediaType(routine);
  if (mediaType) return { [mediaType]: { schema: {} } };
  const schema = resultSchema(routine.result);
  return routine.returnsSet ? listContent(schema) : { [JSON_TYPE]: { schema } };
}

function resultSchema(result: VisibleResult): JsonSchema {
  if (result.kind === 'scalar') return typeSchema(result.type, true);
  if (result.kind !== 'row') return { type: 'object' };
  if (result.table !== undefined) return rowSchema(result.table);
  return objectSchema(
    result.attributes.map(({ name, type }) => [name, typeSchema(type, true)]),
    result.attributes.map(({ name }) => name),
  );
}

function merge(contents: readonly Content[]): Content {
  const mediaTypes = new Set(contents.flatMap((content) => Object.keys(content)));
  return Object.fromEntries(
    [...mediaTypes].map((mediaType) => {
      const forms = contents.flatMap((content) => content[mediaType] ?? []);
      const schema = forms.length === 1 ? forms[0]?.schema : { anyOf: forms.map((form) => form.schema) };
      return [mediaType, { schema, example: forms[0]?.example }];
    }),
  );
}
