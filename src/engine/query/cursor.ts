import type { BatchedTransaction, BoundStatement, TextRow } from '@platform/database';
import type { Outcome } from './outcome';
import { readResponseSettings } from './response-settings';

const BATCH_ROWS = 500;
/** Each fetch is a statement of its own, so `statement_timeout` bounds a batch and not the stream. */
const FETCH: BoundStatement = { text: `fetch ${BATCH_ROWS} from stream` };

function bytesOf(rows: readonly TextRow[]): Buffer {
  if (rows.every(([line]) => line !== null)) return Buffer.from(rows.map(([line]) => line).join(''));
  return Buffer.concat(
    rows.map(([line, piece]) => (typeof line === 'string' ? Buffer.from(line) : Buffer.from(piece ?? '', 'base64'))),
  );
}

async function* chunks(transaction: BatchedTransaction, head: string, first: TextRow[]): AsyncGenerator<Buffer> {
  yield Buffer.from(head);
  let rows = first;
  while (rows.length === BATCH_ROWS) {
    yield bytesOf(rows);
    [rows = []] = await transaction.send([FETCH]);
  }
  await transaction.finish();
  yield bytesOf(rows);
}

/** Opens a cursor and fetches its first batch, so that an early failure is an ordinary error. */
export async function openCursor(
  transaction: BatchedTransaction,
  pieces: BoundStatement,
  frame: BoundStatement,
): Promise<Outcome> {
  const declare = { text: `declare stream no scroll cursor for ${pieces.text}`, values: pieces.values };
  const [, first = [], [[head, empty, status, headers] = []] = []] = await transaction.send([declare, FETCH, frame]);
  return {
    rows: 0,
    affected: 0,
    updated: 0,
    truncated: false,
    stream: chunks(transaction, (first.length > 0 ? head : empty) ?? '', first),
    response: readResponseSettings(status ?? '', headers ?? ''),
  };
}
