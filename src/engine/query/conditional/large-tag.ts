import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { headerName, type Reply } from '@platform/reply';
import { tagOf } from './entity-tag';

const SLICE_BYTES = 2 * 1024 * 1024;

/** Gives an answer of several slices the `ETag` that it would get anyway, and lets other requests run between them. */
export async function tagInSlices(reply: Reply & { readonly body: Buffer }): Promise<Reply> {
  const { status, headers, body } = reply;
  if (body.length <= SLICE_BYTES || status >= 300 || headerName(headers, 'etag') !== undefined) return reply;
  const hash = createHash('sha256');
  for (let at = 0; at < body.length; at += SLICE_BYTES) {
    hash.update(body.subarray(at, at + SLICE_BYTES));
    await nextTurn();
  }
  const contentType = headers[headerName(headers, 'content-type') ?? 'Content-Type'];
  headers.ETag = tagOf(String(contentType), hash.digest('base64url'));
  return reply;
}
