import type { Query } from '@rowgate/ast';
import type { Attribute, Catalog } from '@rowgate/catalog';
import { type Access, knownColumns } from '@rowgate/compiler';
import { ApiError, errors } from '@rowgate/errors';
import { atOnce, pace, type Paced } from '@rowgate/parsing';
import { type ParsedRequest, parseRequest, type ProtocolRequest, type Target } from '@rowgate/postgrest';
import { mayHaveLargeBody, readBody } from '@platform/http';
import { requestQuery, resolveProfile, schemaHeaders } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import { type Planner, type PreparedQuery, queryWork, replyFor, type Task } from '@engine/query';
import { optionsReply } from './options-reply';
import { restHeaders } from './rest-headers';
import { Stopwatch } from './stopwatch';

const NO_BODY = Buffer.alloc(0);
const METHODS_WITH_BODY = new Set(['POST', 'PATCH', 'PUT']);
const SUPABASE_CLIENT = /supabase|postgrest/i;

/**
 * The front end for PostgREST's URLs: parse, prepare, and say how to answer.
 * `inSchema` is for targets that the configuration names, and overrides the request's profile.
 */
export async function restTask(
  request: ApiRequest,
  planner: Planner,
  kind: Target['kind'],
  name: string,
  inSchema?: string,
): Promise<Task> {
  const { context, view } = planner;
  const { caller, method } = context;
  const { schema, announced } = resolveProfile(caller.tenant, context);
  const target = { kind, schema: inSchema ?? schema, name };
  const { version } = view.catalog;
  if (method === 'OPTIONS') return optionsReply(request, planner, target);

  const queryString = kind === 'table' ? planner.queryStringFor(name) : requestQuery(context);
  const hasBody = METHODS_WITH_BODY.has(method);
  if (hasBody && mayHaveLargeBody(request)) {
    await planner.refuseBeforeBody(atOnce(parse(planner, { target, queryString, body: undefined })).query);
  }
  const body = hasBody ? await readBody(request) : NO_BODY;

  const stopwatch = caller.tenant.settings.serverTiming ? new Stopwatch(request.authMs ?? 0) : undefined;
  const parsing = pace(parse(planner, { target, queryString, body }));
  const parsed = parsing instanceof Promise ? await parsing : parsing;
  stopwatch?.lap('parse');
  const prepared = prepare(planner, parsed.query);
  stopwatch?.lap('plan');

  return queryWork(prepared, (outcome) => {
    stopwatch?.lap('transaction');
    const headers = Object.assign(restHeaders(context, parsed, prepared, outcome), schemaHeaders(version, announced));
    stopwatch?.lap('response');
    if (stopwatch) headers['Server-Timing'] = stopwatch.toString();
    return replyFor(prepared, outcome, headers);
  });
}

/** A file often has a column that the table has not, and `columns` leaves it out. */
function prepare(planner: Planner, query: Query): PreparedQuery {
  try {
    return planner.prepare(query);
  } catch (error) {
    const { operation } = query;
    const isBulk = 'payload' in operation && operation.payload.shape === 'array';
    if (!isBulk || !(error instanceof ApiError) || error.code !== errors.writeColumnNotFound.code) throw error;
    if (new URLSearchParams(requestQuery(planner.context)).has('columns')) throw error;
    const { view, context } = planner;
    const known = new Set(
      attributesOf(view.catalog, context.caller.access, { ...operation, kind: 'table' }).map(({ name }) => name),
    );
    const kept = operation.payload.columns.filter((name) => known.has(name));
    const list = kept.map((name) => (/^\w+$/.test(name) ? name : encodeURIComponent(JSON.stringify(name)))).join();
    const advice = `To leave it out, list the columns to write: ?columns=${list}`;
    throw kept.length === 0 ? error : error.with({ hint: [error.text.hint, advice].filter(Boolean).join(' ') });
  }
}

function parse(
  { context, view: { catalog }, operators }: Planner,
  { target, queryString, body }: Pick<ProtocolRequest, 'target' | 'queryString' | 'body'>,
): Paced<ParsedRequest> {
  const { method, caller, headers, limits } = context;
  const { spreadsheetCsv, legacyTargetNames, dateOrder } = caller.tenant.settings;
  return parseRequest(
    { method, target, headers, body, queryString },
    {
      limits: limits.query,
      legacyTargetNames,
      dateOrder,
      declares: (name) => declares(catalog, caller.access, target, method, name),
      hasParameter: (name) => attributesOf(catalog, caller.access, target).some((parameter) => parameter.name === name),
      operators,
      spreadsheetColumns: spreadsheetCsv ? () => attributesOf(catalog, caller.access, target) : undefined,
      // Supabase's clients write rows that RLS hides from them, and count on getting nothing back.
      writeContent: SUPABASE_CLIENT.test(headers['x-client-info'] ?? '') ? 'none' : 'default',
    },
  );
}

function attributesOf(catalog: Catalog, access: Access, { kind, schema, name }: Target): readonly Attribute[] {
  const exposed = catalog.schemas.get(schema);
  const table = exposed?.tables.get(name);
  if (kind === 'table') return knownColumns(access, table, table?.columns.values() ?? []);
  return exposed?.routines.get(name)?.flatMap((routine) => routine.parameters) ?? [];
}

/** Whether a URL can mean the name as one of the target's own: a column, or a parameter that is passed in the URL. */
function declares(catalog: Catalog, access: Access, target: Target, method: string, name: string): boolean {
  const isNamed = (attribute: Attribute): boolean => attribute.name === name;
  if (method !== 'POST' && attributesOf(catalog, access, target).some(isNamed)) return true;
  const routines = target.kind === 'function' ? catalog.schemas.get(target.schema)?.routines.get(target.name) : [];
  return (
    routines?.some(
      ({ result }) => result.kind === 'row' && knownColumns(access, result.table, result.attributes).some(isNamed),
    ) ?? false
  );
}
