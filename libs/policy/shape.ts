import { hash } from 'node:crypto';
import type { Operation } from '@rowgate/ast';

/** What a request asks for, with nothing left of its values. */
export interface Shape {
  readonly id: string;
  readonly json: string;
}

/** These vary with the page, the rows of the body, the client's `Accept` or the indexes, and ask for nothing more. */
const INCIDENTAL = new Set([
  ...['schema', 'limit', 'offset', 'after', 'exact', 'fromJson', 'stem'],
  ...['shape', 'manyRows', 'partial', 'patch', 'textual', 'formats', 'rawCsv'],
]);

/** Sorts keys, and blanks slots: every number but the `key` of a step in a JSON path. */
function canonical(key: string, value: unknown): unknown {
  if (INCIDENTAL.has(key)) return undefined;
  if (typeof value === 'number') return key === 'key' ? value : '?';
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function shapeOf(operation: Operation): Shape {
  const explains = operation.answer.formats.some(({ kind }) => kind === 'plan') || undefined;
  const json = JSON.stringify({ ...operation, explains }, canonical);
  return { id: hash('sha256', json, 'hex').slice(0, 32), json };
}
