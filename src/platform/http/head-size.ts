import type { IncomingMessage } from 'node:http';
import { errors } from '@rowgate/errors';

const HEADER_ROOM_BYTES = 32 * 1024;

export const maxHeadBytes = (maxUrlBytes: number): number => maxUrlBytes + HEADER_ROOM_BYTES;

/** Node's parser does not say which part overflowed, so it is given room, and `checkHead` does the refusing. */
export const parserHeadBytes = (maxUrlBytes: number): number => maxHeadBytes(maxUrlBytes) + 5 * HEADER_ROOM_BYTES;

export function checkHead(url: string, { rawHeaders }: IncomingMessage, maxUrlBytes: number): void {
  if (url.length > maxUrlBytes) throw errors.urlTooLong(maxUrlBytes);
  let size = url.length;
  for (const text of rawHeaders) size += text.length;
  if (size > maxHeadBytes(maxUrlBytes)) throw errors.headTooLarge(maxHeadBytes(maxUrlBytes));
}

/** For a head that the parser gave up on, of which only the last packet is left. */
export function looksLikeUrl(packet: Buffer, parsed: number): boolean {
  const text = packet.toString('latin1');
  const lineEnd = text.indexOf('\r\n');
  if (lineEnd < 0) return !text.includes(' ', 'OPTIONS '.length);
  return lineEnd >= parsed && text.slice(0, lineEnd - 1).endsWith(' HTTP/1.');
}
