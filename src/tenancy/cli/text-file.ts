import { readFileSync } from 'node:fs';
import { decodeLeniently } from '@rowgate/postgrest';
import { StartupError, unreadable } from '@platform/config/startup-error';

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, and gives every checkout of a file the same line ends. */
export function readTextFile(path: string): string {
  const { text, encoding, fault } = decodeLeniently(
    orExplain(path, () => readFileSync(path)),
    undefined,
  );
  if (fault) throw new StartupError(`${path} is not valid ${encoding} text; save it as UTF-8`);
  return text.replaceAll('\r\n', '\n');
}

export function orExplain<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw unreadable(path, error);
  }
}
