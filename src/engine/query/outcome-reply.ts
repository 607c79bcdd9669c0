import { errors } from '@rowgate/errors';
import type { Reply, ReplyHeaders } from '@platform/reply';
import type { Outcome } from './outcome';
import type { PreparedQuery } from './prepared-query';
import { overrideHeaders } from './response-settings';

function contentRange(first: number, rows: number, total: number | undefined): string {
  return `${rows === 0 ? '*' : `${first}-${first + rows - 1}`}/${total ?? '*'}`;
}

function readStatus({ query }: PreparedQuery, { rows, total }: Outcome, headers: ReplyHeaders): number {
  const { offset } = query.operation.selection;
  const first = offset === undefined ? 0 : Number(query.values[offset]);
  if (total !== undefined && rows === 0 && first > total) {
    throw errors.invalidRange(`The offset is ${first}, and there are ${total} rows.`, total);
  }
  headers['Content-Range'] = contentRange(first, rows, total);
  return total !== undefined && rows < total ? 206 : 200;
}

/** Sets `Content-Range`, and gives the status. */
function describeRows(prepared: PreparedQuery, outcome: Outcome, headers: ReplyHeaders): number {
  const { compiled } = prepared;
  const { affected, updated } = outcome;
  const total = compiled.count === undefined ? undefined : affected;
  const usual = compiled.content === 'rows' ? 200 : 204;
  switch (prepared.query.operation.kind) {
    case 'read':
      return readStatus(prepared, outcome, headers);
    case 'call': {
      const status = readStatus(prepared, outcome, headers);
      return compiled.routine?.returnsVoid ? 204 : status;
    }
    case 'insert':
      headers['Content-Range'] = contentRange(0, 0, total);
      return compiled.onConflict === 'merge' && updated >= affected ? 200 : 201;
    case 'put':
      return usual === 200 && updated === 0 ? 201 : usual;
    case 'update':
      headers['Content-Range'] = contentRange(0, affected, total);
      return usual;
    case 'delete':
      headers['Content-Range'] = contentRange(0, 0, total);
      return usual;
  }
}

/** The answer to a query in PostgREST's terms. `headers` are the front end's own, and are added to. */
export function replyFor(prepared: PreparedQuery, outcome: Outcome, headers: ReplyHeaders): Reply {
  const { compiled, query } = prepared;
  const status = compiled.explains || outcome.stream ? 200 : describeRows(prepared, outcome, headers);
  const { body, stream, response, truncated } = outcome;
  const reads = query.operation.kind === 'read' || query.operation.kind === 'call';
  if (body !== undefined || (reads && status !== 204)) headers['Content-Type'] = compiled.contentType;
  if (outcome.nextCursor !== undefined) headers['Rowgate-Next-Cursor'] = outcome.nextCursor;
  if (truncated) headers['Rowgate-Truncated'] = 'true';
  return {
    status: response?.status ?? status,
    headers: response ? overrideHeaders(headers, response) : headers,
    body,
    stream,
  };
}
