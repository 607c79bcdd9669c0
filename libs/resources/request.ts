import type { Condition, Query } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { Paced } from '@rowgate/parsing';
import { AGGREGATE_PATHS, aggregateRows } from './aggregate';
import { type Association, findAssociation, joinSides } from './associations';
import type { PathValues } from './body';
import { callFunction } from './call';
import { Context } from './context';
import type { Resource, ResourceOptions, ResourceRequest } from './model';
import { decodeSegment, matching, readId } from './path';
import { existence, listRows, readRow } from './reads';
import { createRows, deleteRow, updateRows } from './writes';

type Methods = Partial<Record<string, () => Query | Paced<Query>>>;

function collection(context: Context, resource: Resource): Methods {
  return {
    GET: () => listRows(context, resource, []),
    POST: () => createRows(context, resource),
    PUT: () => updateRows(context, resource),
  };
}

function member(context: Context, resource: Resource, id: PathValues): Methods {
  const key = matching(context, id);
  const update = (): Paced<Query> => updateRows(context, resource, key);
  return {
    GET: () => readRow(context, resource, key),
    POST: update,
    PUT: update,
    PATCH: update,
    DELETE: () => deleteRow(context, resource, key),
  };
}

/** What a new child takes from its parent's id, if its foreign key refers to nothing else. */
function inherited({ key }: Association, id: PathValues): PathValues | undefined {
  if (key?.held !== 'there' || !key.columns.every(([, referenced]) => id.has(referenced))) return undefined;
  return new Map(key.columns.map(([column, referenced]) => [column, id.get(referenced) ?? '']));
}

function nested(context: Context, parent: Resource, id: PathValues, name: string): Methods {
  const association = findAssociation(context.options.resources, parent, name);
  if (!association) throw errors.resourceNotFound(parent.name);
  const { target, toOne, back } = association;
  const key = matching(context, id);
  const scope: Condition[] = [{ kind: 'related', ...back, where: key }];
  const provided = [existence(context, parent.name, key)];
  const fixed = inherited(association, id);
  return {
    GET: () => (toOne ? readRow(context, target, scope) : { ...listRows(context, target, scope), provided }),
    ...(fixed && { POST: () => createRows(context, target, fixed, provided) }),
  };
}

/** `page/1/user/2`, in any order. */
function joinRow(context: Context, resource: Resource, segments: readonly string[]): Methods {
  const sides = joinSides(context.options.resources, resource);
  const id = new Map<string, string>();
  const provided: Query[] = [];
  for (let index = 0; index + 1 < segments.length; index += 2) {
    const [name = '', value = ''] = segments.slice(index, index + 2).map(decodeSegment);
    const side = sides.find(({ association, column }) => !id.has(column) && association.names.includes(name));
    if (!side) throw errors.resourceNotFound(resource.name);
    id.set(side.column, value);
    const key = matching(context, new Map([[side.referenced, value]]));
    provided.push(existence(context, side.association.target.name, key));
  }
  if (segments.length !== 2 * sides.length) throw errors.resourceNotFound(resource.name);
  return { ...member(context, resource, id), POST: () => createRows(context, resource, id, provided) };
}

function explain(context: Context, resource: Resource): Query {
  if (!context.options.mayExplain) throw errors.explainNeedsService();
  return listRows(context, resource, [], true);
}

function route(context: Context, resource: Resource, segments: readonly string[]): Methods {
  const [first, second] = segments;
  if (first === undefined) return collection(context, resource);
  if (segments.includes('')) throw errors.resourceNotFound(resource.name);
  if (segments.length > 2) return joinRow(context, resource, segments);
  if (second !== undefined) return nested(context, resource, readId(resource, first), decodeSegment(second));
  if (AGGREGATE_PATHS.includes(first)) return { GET: () => aggregateRows(context, resource) };
  if (first === '_explain') return { GET: () => explain(context, resource) };
  return member(context, resource, readId(resource, first));
}

export function* parseResourceRequest(request: ResourceRequest, options: ResourceOptions): Paced<Query> {
  const context = new Context(request, options);
  const [first = '', ...segments] = request.path.replace(/\/$/, '').split('/');
  if (first === 'rpc' && segments.length === 1) return yield* callFunction(context, decodeSegment(segments.join()));

  const name = decodeSegment(first);
  const resource = options.resources.get(name);
  // The caller may do nothing with it. A read that matches no row lets the pipeline say why, as on any other route.
  if (!resource) return existence(context, name, [{ kind: 'or', conditions: [] }]);

  const methods = route(context, resource, segments);
  const parse = methods[request.method === 'HEAD' ? 'GET' : request.method];
  if (!parse)
    throw errors.methodNotAllowed(request.method).with({ headers: { Allow: Object.keys(methods).join(',') } });
  const parsing = parse();
  return 'operation' in parsing ? parsing : yield* parsing;
}
