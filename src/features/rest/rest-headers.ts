import { formatPreferences, type ParsedRequest, parseQueryString, type Preferences } from '@rowgate/postgrest';
import type { ReplyHeaders } from '@platform/reply';
import { type QueryContext, requestPath, requestQuery } from '@engine/caller';
import { allowsEndOverride, type Outcome, type PreparedQuery } from '@engine/query';

/** Proxies and clients refuse an answer whose headers pass a few kilobytes. */
const LONGEST_ECHOED_URL = 2048;

function isApplied(
  name: keyof Preferences,
  { compiled, query }: PreparedQuery,
  { caller, method }: QueryContext,
  { stream }: Outcome,
): boolean {
  const { kind } = query.operation;
  switch (name) {
    case 'resolution':
      return kind === 'insert' && compiled.onConflict !== undefined;
    case 'missing':
      return method === 'POST' ? kind === 'insert' : kind === 'update';
    case 'return':
      return kind !== 'read' && kind !== 'call';
    case 'tx':
      return allowsEndOverride(caller.tenant.settings);
    case 'max-affected':
      return query.options.maxAffected !== undefined && (kind === 'update' || kind === 'delete' || kind === 'call');
    case 'csv':
      return compiled.contentType.startsWith('text/csv');
    case 'stream':
      return stream !== undefined;
    case 'count':
      return stream === undefined;
    case 'handling':
    case 'timezone':
      return true;
  }
}

function nameOf(parameter: string): string {
  const end = parameter.indexOf('=');
  return end < 0 ? parameter : parameter.slice(0, end);
}

/** The URL with its parameters sorted by name, so that equal requests have one spelling. */
function canonicalUrl(path: string, queryString: string): string {
  if (queryString === '') return path;
  if (!queryString.includes('&')) return `${path}?${queryString}`;
  const parameters = queryString.split('&').map((text) => ({ text, name: nameOf(text) }));
  parameters.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
  return `${path}?${parameters.map(({ text }) => text).join('&')}`;
}

function nextPageLink(path: string, queryString: string, cursor: string): string | undefined {
  const others = queryString.split('&').filter((parameter) => parseQueryString(parameter)[0]?.[0] !== 'cursor');
  // Node lets these through in a URL, where they would end the link or be no URI.
  const start = `${path}?${[...others, 'cursor='].join('&')}`.replace(/[<>"]/g, encodeURIComponent);
  return start.length <= LONGEST_ECHOED_URL ? `<${start}${cursor}>; rel="next"` : undefined;
}

function location(path: string, columns: readonly string[], key: readonly (string | null)[]): string {
  const filters = columns.map((column, index) => {
    const plain = /^\w+$/.test(column) && !/^(select|order|limit|offset|and|or|columns|on_conflict)$/.test(column);
    const name = encodeURIComponent(plain ? column : `"${column.replace(/["\\]/g, '\\$&')}"`);
    const value = key[index] ?? null;
    return value === null ? `${name}=is.null` : `${name}=eq.${encodeURIComponent(value)}`;
  });
  return `${path}?${filters.join('&')}`;
}

/** The headers that belong to PostgREST's URLs rather than to the rows. */
export function restHeaders(
  request: QueryContext,
  { preferences, legacyNames }: ParsedRequest,
  prepared: PreparedQuery,
  outcome: Outcome,
): ReplyHeaders {
  const headers: ReplyHeaders = { Vary: 'Accept, Prefer, Range' };
  const path = requestPath(request);
  if (prepared.query.operation.kind === 'read' && request.url.length <= LONGEST_ECHOED_URL) {
    headers['Content-Location'] = canonicalUrl(path, requestQuery(request));
  }
  const link = outcome.nextCursor && nextPageLink(path, requestQuery(request), outcome.nextCursor);
  if (link) headers.Link = link;
  if (outcome.key && outcome.affected === 1)
    headers.Location = location(path, prepared.compiled.primaryKey, outcome.key);

  const applied = formatPreferences(preferences, (name) => isApplied(name, prepared, request, outcome));
  if (applied !== '') headers['Preference-Applied'] = applied;
  if (legacyNames.length > 0) {
    const aliases = [...new Set(legacyNames)].map(encodeURIComponent).join(', ');
    headers.Warning = `299 Rowgate "A parameter calls an aliased embed by its table's name. Use the alias: ${aliases}"`;
  }
  return headers;
}
