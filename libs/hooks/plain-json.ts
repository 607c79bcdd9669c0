import { type Json, JsonNumber } from '@rowgate/ast';
import type { Row } from './resource';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** A number with its digits as written, such as `9007199254740993` or `1.50`. `Number(it)` gives the nearest float. */
export class ExactNumber {
  constructor(readonly digits: string) {
    if (!JSON_NUMBER.test(digits)) throw new TypeError('An ExactNumber needs the digits of a JSON number');
  }

  valueOf(): number {
    return Number(this.digits);
  }

  toString(): string {
    return this.digits;
  }

  toJSON(): string {
    return this.digits;
  }
}

export function toPlain(json: Json): unknown {
  if (json instanceof JsonNumber) {
    const number = Number(json.digits);
    return String(number) === json.digits ? number : new ExactNumber(json.digits);
  }
  if (Array.isArray(json)) return json.map(toPlain);
  return json instanceof Map ? toRow(json) : json;
}

export function toRow(members: Iterable<readonly [string, Json]>): Row {
  return Object.fromEntries([...members].map(([key, value]) => [key, toPlain(value)]));
}

/** What a hook gave, as JSON. `strict` refuses an undefined member, whose loss would widen a condition. */
export function fromPlain(value: unknown, strict = false): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value instanceof ExactNumber || typeof value === 'bigint' || Number.isFinite(value)) {
    return new JsonNumber((value as ExactNumber | bigint | number).toString());
  }
  if (Array.isArray(value)) return value.map((item) => fromPlain(item, strict));
  if (typeof value !== 'object' || value instanceof Promise || value instanceof Map || value instanceof Set) {
    const kind = typeof value === 'number' ? value : Object.prototype.toString.call(value);
    throw new TypeError(`A hook gave a value that JSON cannot hold: ${kind}`);
  }
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    return fromPlain((value as { toJSON(): unknown }).toJSON(), strict);
  }
  const members = Object.entries(value).filter(([, member]) => strict || member !== undefined);
  return new Map(members.map(([key, member]) => [key, fromPlain(member, strict)]));
}

export function fromRow(row: unknown, hook: string): Map<string, Json> {
  const json = row === undefined ? null : fromPlain(row);
  if (json instanceof Map) return json;
  throw new TypeError(`${hook} must return a row`);
}
