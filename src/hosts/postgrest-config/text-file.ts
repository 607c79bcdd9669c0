import { readFileSync } from 'node:fs';
import { StartupError, unreadable } from '@platform/config';

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Reads UTF-8, or UTF-16 with a byte-order mark. Any other encoding would be a guess, and is refused. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  const unreadable = text.search(/[\0\uFFFD]/);
  if (unreadable !== -1) {
    throw new StartupError(`${path}, line ${lineAt(text, unreadable)}: this is not UTF-8 text; save it as UTF-8`);
  }
  return text.replace(/\r\n?/g, '\n');
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
