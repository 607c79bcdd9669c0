import type { ServerResponse } from 'node:http';
import type { Reply } from '@platform/reply';
import { compressStream, isLarge, negotiateEncoding } from './compression';

/** Small enough that a slow client is seen to make progress. */
const SLICE_BYTES = 64 * 1024;

/** Without chunks, the end of the connection is the end of the body, and only a reset says otherwise. */
function breakOff(response: ServerResponse): void {
  const { socket, chunkedEncoding } = response;
  if (!chunkedEncoding && socket?.remoteAddress !== undefined && !socket.destroyed) socket.resetAndDestroy();
  response.destroy();
}

/** False when the client has left, or has taken nothing for `stallMs`. */
function drained(response: ServerResponse, stallMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (flowing: boolean): void => {
      clearTimeout(timer);
      response.off('drain', onDrain).off('close', onEnd);
      resolve(flowing);
    };
    const onDrain = settle.bind(null, true);
    const onEnd = settle.bind(null, false);
    const timer = setTimeout(onEnd, stallMs);
    response.on('drain', onDrain).on('close', onEnd);
  });
}

async function pump(response: ServerResponse, stream: AsyncIterable<Buffer>, stallMs: number): Promise<boolean> {
  for await (const chunk of stream) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      if (response.destroyed) return false;
      const hasRoom = response.write(chunk.subarray(start, start + SLICE_BYTES));
      if (!hasRoom && !(await drained(response, stallMs))) return false;
    }
  }
  return true;
}

/** Sends a body as fast as the client takes it. One that is cut short, for any reason, ends in a broken connection. */
export async function sendStream(
  response: ServerResponse,
  reply: Reply,
  stream: AsyncIterable<Buffer>,
  stallMs: number,
): Promise<void> {
  // Its size is not known in time, so a stream counts as large.
  const { headers, compress } = isLarge(response.req, Infinity)
    ? negotiateEncoding(response.req, reply.headers)
    : { headers: reply.headers, compress: false };
  response.writeHead(reply.status, headers);
  let complete = false;
  try {
    complete =
      response.req.method === 'HEAD' || (await pump(response, compress ? compressStream(stream) : stream, stallMs));
  } finally {
    if (complete) response.end();
    else breakOff(response);
  }
}
