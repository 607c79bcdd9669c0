import { readDates } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { JoinedText, type Paced, STRIDE } from '@rowgate/parsing';
import type { DatedRows } from './plan/value-form';

/** A large body has few dates many times over, unless they are timestamps. */
const REMEMBERED_DATES = 10_000;

const NUMBER = /[\d.eE+-]+/y;

/** Text for a type that holds dates, with each of them year first. `place` names it in a refusal. */
export function isoDates(text: string, place: () => string): string {
  const read = readDates(text, 'iso');
  if (typeof read !== 'string') throw errors.unclearDate(place(), read.text, read.problem);
  return read;
}

const suspects = new WeakMap<DatedRows, RegExp>();

/** Finds one of the keys, or any key with an escape in it, before anything but null or a year. Most bodies have none. */
function suspectsOf(form: DatedRows): RegExp {
  let pattern = suspects.get(form);
  if (!pattern) {
    const keys = form.keys.map((key) => key.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
    pattern = new RegExp(String.raw`(?:"(?:${keys})|\\.[^"\\]*)"\s*:(?!\s*(?:"\d{4}-|null))`);
    suspects.set(form, pattern);
  }
  return pattern;
}

/** Where the string or number at `start` ends. */
function endOfValue(json: string, start: number): number {
  if (json[start] !== '"') {
    NUMBER.lastIndex = start;
    return NUMBER.test(json) ? NUMBER.lastIndex : start + 1;
  }
  let at = start + 1;
  while (at < json.length && json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at + 1;
}

function textOf(token: string): string {
  if (!token.startsWith('"')) return token;
  return token.includes('\\') ? (JSON.parse(token) as string) : token.slice(1, -1);
}

function isoToken(token: string, place: () => string): string {
  const given = textOf(token);
  const read = isoDates(given, place);
  return read === given ? token : JSON.stringify(read);
}

/** Walks valid JSON without building it, so that the same key inside a `jsonb` value is left alone. */
function* rewriteRows(json: string, { keys, shape, cells }: DatedRows): Paced<string> {
  const dated = new Set(keys);
  const rowDepth = shape === 'array' ? 2 : 1;
  const parts = new JoinedText('');
  const rewritten = new Map<string, string>();
  let [depth, row, copied, atKey] = [0, 0, 0, false];
  let [key, cell] = ['', 0];
  const place = (): string => (shape === 'array' ? `"${key}" in row ${row}` : `"${key}"`);

  for (let at = 0, pauseAt = STRIDE; at < json.length; at++) {
    if (at >= pauseAt) {
      pauseAt = at + STRIDE;
      yield;
    }
    const sign = json.charAt(at);
    if (sign === '{' || sign === '[') {
      atKey = ++depth === rowDepth;
      if (atKey) [row, cell] = [row + 1, 0];
    } else if (sign === '}' || sign === ']') {
      depth--;
    } else if (sign === ',') {
      atKey = depth === rowDepth;
      cell++;
    } else if (sign === '"' || (sign >= '0' && sign <= '9')) {
      const end = endOfValue(json, at);
      if (cells) [key, atKey] = [cells[cell] ?? '', false];
      if (atKey) {
        key = textOf(json.slice(at, end));
      } else if (depth >= rowDepth && dated.has(key)) {
        const given = json.slice(at, end);
        const read = rewritten.get(given) ?? isoToken(given, place);
        if (read !== given) {
          if (rewritten.size < REMEMBERED_DATES) rewritten.set(given, read);
          parts.add(json.slice(copied, at) + read);
          copied = end;
        }
      }
      atKey = false;
      at = end - 1;
    }
  }
  return copied === 0 ? json : parts.between('', json.slice(copied));
}

/** A body with each date of its rows year first. One whose dates are so already is only searched, and not walked. */
export function* isoRows(json: string, form: DatedRows): Paced<string> {
  return form.cells || suspectsOf(form).test(json) ? yield* rewriteRows(json, form) : json;
}
