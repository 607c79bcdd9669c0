import { ANSWER_REFUSED } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { FREE_BYTES } from '@platform/memory';
import type { Reply } from '@platform/reply';
import type { QueryContext } from '@engine/caller';

/** A character of a string takes at most this many bytes in UTF-8. */
const WIDEST = 3;

/** PostgreSQL measured a write's answer and refused it, or could not build one of more than a gigabyte. */
export function refusedAnswer(error: unknown): boolean {
  if (!(error instanceof DatabaseError)) return false;
  const { code, message, file, where } = error;
  if (code === '54000') return file === 'stringinfo.c' && where === undefined;
  return code === '42704' && message.includes(ANSWER_REFUSED);
}

/** Whether the answer to a read is too small to need `admitLarge`. */
export const isSmall = ({ limits }: QueryContext, { body }: Reply): boolean =>
  (body?.length ?? 0) * WIDEST <= Math.min(limits.resultBytes, FREE_BYTES);

/** Holds the answer to a read against its limit, and waits until the budget has room for it. */
export async function admitLarge(
  { limits, holding, signal }: QueryContext,
  reply: Reply,
): Promise<Reply & { body: Buffer }> {
  const body = typeof reply.body === 'string' ? Buffer.from(reply.body) : (reply.body ?? Buffer.alloc(0));
  if (body.length > limits.resultBytes) throw errors.resultTooLarge(limits.resultBytes);
  await holding?.cover('answer', body.length, { signal });
  return { ...reply, body };
}
