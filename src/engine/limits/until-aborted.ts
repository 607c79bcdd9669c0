import { errors } from '@rowgate/errors';
import { Client, type ClientBase } from 'pg';
import { requestCancel } from '@platform/database';
import type { Signal } from '@engine/caller';

/** A cancellation costs the connection, so a quick read is left to finish. */
const GRACE_MS = 100;
/** A request that arrives between two statements stops neither. */
const REPEAT_MS = 500;

/** Runs a read on `client`, and cancels it if its caller leaves first. */
export async function untilAborted<Result>(
  signal: Signal,
  client: ClientBase,
  read: () => Promise<Result>,
): Promise<Result> {
  if (signal.aborted) throw errors.clientGone();
  let timer: NodeJS.Timeout | undefined;
  let requests = 0;
  const cancel = (): void => {
    requests++;
    void requestCancel(client);
    timer = setTimeout(cancel, REPEAT_MS * requests);
  };
  const onAbort = (): void => {
    timer = setTimeout(cancel, GRACE_MS);
  };
  signal.addEventListener('abort', onAbort);
  try {
    return await read();
  } catch (error) {
    throw requests > 0 ? errors.clientGone() : error;
  } finally {
    signal.removeEventListener('abort', onAbort);
    clearTimeout(timer);
    // A request may still be on its way, so this session must never run anything else. The pool drops an ended client.
    if (requests > 0 && client instanceof Client) void client.end();
  }
}
