import { type Paced, STRIDE } from '@rowgate/parsing';

const SPACE = String.raw`[ \t\r\n]*`;
const PLAIN = String.raw`[^"\\\x00-\x1f]*`;
/** A string with millions of escapes would exhaust the stack of a regular expression. */
const STRING = String.raw`"${PLAIN}(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})${PLAIN}){0,10000}"`;
const SCALAR = String.raw`(?:${STRING}|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null)`;

const OPENING = new RegExp(String.raw`^${SPACE}\[(?=${SPACE}\{)`);
const MEMBER = new RegExp(String.raw`${SPACE}[{,]${SPACE}"(\w{1,63})"${SPACE}:${SPACE}${SCALAR}`, 'y');
const CLOSING = new RegExp(String.raw`\]${SPACE}$`, 'y');

/** A longer pattern costs more to compile than it saves. */
const MAX_KEYS = 100;

export interface FlatRows {
  readonly keys: readonly string[];
  readonly count: number;
}

function firstKeys(json: string, start: number): string[] {
  const keys: string[] = [];
  MEMBER.lastIndex = start;
  for (let match = MEMBER.exec(json); match && keys.length < MAX_KEYS; match = MEMBER.exec(json)) {
    keys.push(match[1] ?? '');
  }
  return keys;
}

function* countRows(json: string, start: number, keys: readonly string[]): Paced<number | undefined> {
  const members = keys.map((key) => `${SPACE}"${key}"${SPACE}:${SPACE}${SCALAR}${SPACE}`);
  const row = new RegExp(String.raw`${SPACE}\{${members.join(',')}\}${SPACE}`, 'y');
  row.lastIndex = start;
  for (let count = 1, pausedAt = 0; row.test(json); count++) {
    if (row.lastIndex > pausedAt + STRIDE) {
      pausedAt = row.lastIndex;
      yield;
    }
    CLOSING.lastIndex = row.lastIndex;
    if (json[row.lastIndex] !== ',') return CLOSING.test(json) ? count : undefined;
    row.lastIndex++;
  }
  return undefined;
}

/**
 * Recognises the usual bulk body with one match a row: a valid JSON array of rows that have the same plain
 * keys in the same order, and no nested value. Anything else, valid or not, is left to the reader.
 */
export function* scanFlatRows(json: string): Paced<FlatRows | undefined> {
  const start = OPENING.exec(json)?.[0].length;
  if (start === undefined) return undefined;
  try {
    const keys = firstKeys(json, start);
    const count = yield* countRows(json, start, keys);
    return count === undefined ? undefined : { keys: [...new Set(keys)], count };
  } catch {
    // A row of many such strings may exhaust it still.
    return undefined;
  }
}
