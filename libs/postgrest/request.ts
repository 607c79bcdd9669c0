import {
  type Answer,
  type Arguments,
  type DateOrder,
  type Operation,
  type Query,
  type QueryLimits,
  unreadPayload,
  Values,
} from '@rowgate/ast';
import type { Attribute } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { OperatorRegistry } from '@rowgate/operators';
import type { Paced } from '@rowgate/parsing';
import { toPayload } from './body/payload';
import { type BodyContext, type BodyRows, JSON_BODY, readRows } from './body/rows';
import { bodyArguments, textArguments } from './call-arguments';
import { withDateOrder } from './csv/dates';
import { parseAccept } from './headers/accept';
import { parsePrefer, type Preferences } from './headers/prefer';
import { parseMediaType } from './media-type';
import { parseQueryString } from './query-string';
import { parseUrlParameters, type UrlParameters } from './url-parameters';

export interface Target {
  readonly kind: 'table' | 'function';
  readonly schema: string;
  readonly name: string;
}

/** The parts of an HTTP request that PostgREST's protocol gives a meaning. */
export interface ProtocolRequest {
  readonly method: string;
  readonly target: Target;
  readonly queryString: string;
  readonly headers: Readonly<Partial<Record<'accept' | 'content-type' | 'prefer' | 'range', string>>>;
  /** Without it, the query is only good for asking whether the caller has the right to send one. */
  readonly body: Buffer | undefined;
}

export interface ParseOptions {
  readonly limits: QueryLimits;
  readonly legacyTargetNames: boolean;
  readonly dateOrder?: DateOrder | null;
  /** Whether the table or function has a column or a parameter of this name, which then is no instruction. */
  readonly declares?: (name: string) => boolean;
  /** Whether some overload of the function has a parameter of this name. */
  readonly hasParameter?: (name: string) => boolean;
  readonly operators?: OperatorRegistry;
  readonly spreadsheetColumns?: () => readonly Attribute[];
  /** What a write returns when `Prefer` does not say. */
  readonly writeContent: 'default' | 'none';
}

export interface ParsedRequest {
  readonly query: Query;
  readonly preferences: Preferences;
  readonly legacyNames: readonly string[];
}

interface Parts {
  readonly request: ProtocolRequest;
  readonly options: ParseOptions;
  readonly preferences: Preferences;
  readonly url: UrlParameters;
  readonly values: Values;
}

export function* parseRequest(request: ProtocolRequest, options: ParseOptions): Paced<ParsedRequest> {
  const { method, target, headers } = request;
  const reads = method === 'GET' || method === 'HEAD';
  const calls = target.kind === 'function';
  if (calls && !reads && method !== 'POST') throw errors.functionMethod(method);

  const values = new Values();
  const preferences = parsePrefer(headers.prefer);
  const url = parseUrlParameters(parseQueryString(request.queryString), {
    values,
    limits: options.limits,
    legacyTargetNames: options.legacyTargetNames,
    operators: options.operators,
    hasParameter: options.hasParameter,
    takesArguments: calls && reads,
    writes: !reads,
    // A write to a table takes none of these instructions, so there they stay filters.
    declares: reads || calls ? options.declares : () => true,
    // RFC 9110 gives Range a meaning on GET alone.
    rangeHeader: method === 'GET' ? headers.range : undefined,
  });

  const parts = { request, options, preferences, url, values };
  const rows = calls || reads || method === 'DELETE' ? undefined : yield* rowsToWrite(parts);
  const operation = calls ? yield* toCall(parts, reads) : toTableOperation(parts, rows);
  const run = { timezone: preferences.timezone, end: preferences.tx, maxAffected: maxAffected(preferences) };
  const query = { operation, values: values.list, options: run, rowNumbers: rows?.rowNumbers };
  return { query, preferences, legacyNames: url.legacyNames };
}

export function maxAffected(preferences: Preferences): number | undefined {
  const limit = preferences['max-affected'];
  return limit !== undefined && preferences.handling === 'strict' ? Number(limit) : undefined;
}

function toAnswer({ request, options, preferences }: Parts): Answer {
  const { method, target, headers } = request;
  let content: Answer['content'];
  // A HEAD makes the body too, since its ETag is a hash of it.
  if (method === 'GET' || method === 'HEAD' || target.kind === 'function' || preferences.return === 'representation')
    content = 'rows';
  else if (preferences.return === undefined) content = options.writeContent;
  else content = preferences.return === 'headers-only' && method === 'POST' ? 'key' : 'none';
  const rawCsv = preferences.csv === 'raw' || undefined;
  return {
    formats: parseAccept(headers.accept),
    content,
    count: preferences.count,
    rawCsv,
    stream: preferences.stream,
  };
}

function bodyContext({ request, options, url }: Parts): BodyContext {
  const declared = request.headers['content-type'];
  return {
    contentType: withDateOrder(parseMediaType(declared ?? JSON_BODY), options.dateOrder),
    declared: declared !== undefined,
    firstRowOnly: request.target.kind === 'function',
    columns: url.columns,
    spreadsheetColumns: options.spreadsheetColumns,
  };
}

function* toCall(parts: Parts, readOnly: boolean): Paced<Operation> {
  const { request, preferences, url, values } = parts;
  const { body } = request;
  const given: Arguments =
    readOnly || !body ? textArguments(url.arguments, values) : yield* bodyArguments(body, bodyContext(parts), values);
  return {
    kind: 'call',
    schema: request.target.schema,
    name: request.target.name,
    selection: url.selection,
    answer: toAnswer(parts),
    arguments: given,
    readOnly,
    countsRows: maxAffected(preferences) !== undefined,
  };
}

function* rowsToWrite(parts: Parts): Paced<BodyRows | undefined> {
  const { method, body } = parts.request;
  const { limit, offset } = parts.url.selection;
  if (method !== 'POST' && method !== 'PATCH' && method !== 'PUT') throw errors.methodNotAllowed(method);
  if (method === 'PUT' && (limit ?? offset) !== undefined) throw errors.putWithRange();
  return body && (yield* readRows(body, bodyContext(parts)));
}

function toTableOperation(parts: Parts, rows: BodyRows | undefined): Operation {
  const { request, preferences, url, values } = parts;
  const { schema, name } = request.target;
  const { selection } = url;
  const answer = toAnswer(parts);
  const { method } = request;
  if (method === 'GET' || method === 'HEAD') return { kind: 'read', schema, name, selection, answer };
  if (method === 'DELETE') return { kind: 'delete', schema, name, selection, answer };

  const payload = rows
    ? toPayload(rows, values, url.columns, preferences.missing === 'default')
    : unreadPayload(values);
  const manyRows = rows !== undefined && rows.count > 1;
  if (method === 'PUT') return { kind: 'put', schema, name, selection, answer, payload };
  if (method === 'PATCH') return { kind: 'update', schema, name, selection, answer, payload, manyRows };

  const action = preferences.resolution === 'merge-duplicates' ? 'merge' : 'ignore';
  const onConflict = preferences.resolution && ({ action, columns: url.onConflict } as const);
  return { kind: 'insert', schema, name, selection, answer, payload, onConflict };
}
