import { readFileSync } from 'node:fs';
import { atOnce } from '@rowgate/parsing';
import { decodeLeniently } from '@rowgate/postgrest';
import { StartupError, unreadable } from '@platform/config/startup-error';

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, and gives every checkout of a file the same line ends. */
export function readTextFile(path: string): string {
  const bytes = orExplain(path, () => readFileSync(path));
  const { text, encoding, fault } = atOnce(decodeLeniently(bytes, undefined));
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
