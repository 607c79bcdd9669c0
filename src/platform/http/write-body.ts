import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Pace } from './pace';

/** Small enough that a slow client is seen to make progress. */
const SLICE_BYTES = 64 * 1024;
/** A fast client never fills the socket, and other requests must have their turn all the same. */
const TURN_BYTES = 32 * SLICE_BYTES;

/** Without chunks or a length, the end of the connection is the end of the body, and only a reset says otherwise. */
export function breakOff(response: ServerResponse): void {
  const { socket, chunkedEncoding } = response;
  try {
    if (!chunkedEncoding && socket?.remoteAddress !== undefined && !socket.destroyed) socket.resetAndDestroy();
  } catch {
    // A host's TLS socket has no reset.
  }
  response.destroy();
}

function drainedOrClosed(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const settle = (): void => {
      response.off('drain', settle).off('close', settle);
      resolve();
    };
    response.on('drain', settle).on('close', settle);
  });
}

/** Writes as fast as the client reads. False when it has left, or was closed for being too slow. */
export async function writeBody(
  response: ServerResponse,
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<boolean> {
  const pace = new Pace(response.req, () => breakOff(response));
  try {
    pace.excused = true;
    for await (const chunk of chunks) {
      pace.moved(0);
      pace.excused = false;
      for (let start = 0; start < chunk.length && !response.destroyed; start += SLICE_BYTES) {
        const slice = chunk.subarray(start, start + SLICE_BYTES);
        if (!response.write(slice)) await drainedOrClosed(response);
        pace.moved(slice.length);
        if ((start + SLICE_BYTES) % TURN_BYTES === 0) await nextTurn();
      }
      if (response.destroyed) return false;
      pace.excused = true;
    }
    return true;
  } finally {
    pace.stop();
  }
}

/** Ends an answer. The socket nearly always takes the last bytes at once, and otherwise the client is watched. */
export function endBody(response: ServerResponse, last?: Buffer): void {
  response.end(last);
  if (!response.socket?.writableLength || response.destroyed) return;
  const pace = new Pace(response.req, () => breakOff(response));
  response.once('close', () => pace.stop());
}
