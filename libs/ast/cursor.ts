import { createHash } from 'node:crypto';
import { errors } from '@rowgate/errors';
import type { Slot, Values } from './values';

/** It travels in two headers of an answer, and then in a URL. */
const MAX_CURSOR_LENGTH = 4096;
const DIGEST_LENGTH = 8;

/** Asks for a page by key. The first page has no `after`. */
export interface Cursor {
  readonly after?: {
    /** Names the table and the order that the values belong to. */
    readonly ordering: string;
    /** The last row's value for each term of the order. Nulls are part of the shape, since they change the SQL. */
    readonly values: readonly (Slot | null)[];
  };
}

/** Catches accidents. It is no signature: a forged cursor asks nothing that a filter could not. */
export function shortDigest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, DIGEST_LENGTH);
}

export function writeCursor(ordering: string, values: readonly (string | null)[]): string {
  const content = Buffer.from(JSON.stringify([ordering, ...values])).toString('base64url');
  if (DIGEST_LENGTH + content.length > MAX_CURSOR_LENGTH) throw errors.cursorTooLong(MAX_CURSOR_LENGTH);
  return shortDigest(content) + content;
}

const isPart = (part: unknown): part is string | null => part === null || typeof part === 'string';

function readParts(content: string): (string | null)[] {
  try {
    const parts: unknown = JSON.parse(Buffer.from(content, 'base64url').toString());
    return Array.isArray(parts) && parts.every(isPart) ? parts : [];
  } catch {
    return [];
  }
}

/** Empty text asks for the first page. */
export function readCursor(text: string, values: Values): Cursor {
  if (text === '') return {};
  const content = text.slice(DIGEST_LENGTH);
  const intact = text.length <= MAX_CURSOR_LENGTH && text.startsWith(shortDigest(content));
  const [ordering, ...texts] = intact ? readParts(content) : [];
  if (typeof ordering !== 'string') throw errors.invalidCursor();
  return { after: { ordering, values: texts.map((value) => (value === null ? null : values.add(value))) } };
}
