import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_BYTES = 2 * 1024 * 1024;

/** `Buffer.concat` that lets other requests run meanwhile. Touching 100 MB of new memory takes a tenth of a second. */
export async function concatInTurns(pieces: readonly Buffer[]): Promise<Buffer> {
  const whole = Buffer.allocUnsafe(pieces.reduce((size, { length }) => size + length, 0));
  let filled = 0;
  let turnEnd = TURN_BYTES;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += TURN_BYTES) {
      filled += piece.copy(whole, filled, at, at + TURN_BYTES);
      if (filled < turnEnd) continue;
      turnEnd = filled + TURN_BYTES;
      await nextTurn();
    }
  }
  return whole;
}
