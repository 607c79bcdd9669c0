import { errors } from '@rowgate/errors';

/** PostgreSQL parses JSON by recursion, and runs out of stack somewhere past this. */
export const MAX_ROW_DEPTH = 1000;

/** Of a document's instructions, which are built in memory. Rows stay text, and do not count. */
export const MAX_ELEMENTS = 200_000;

/** Far more than a table has columns, since a row may bring keys that are not to be written. */
export const MAX_ROW_KEYS = 20_000;

export function checkKeyCount({ size }: { readonly size: number }): void {
  if (size > MAX_ROW_KEYS) throw errors.tooManyKeys(MAX_ROW_KEYS);
}

/** What is repeated in every row could make gigabytes of a small body. */
const MAX_ADDED_LENGTH = 64 * 1024 * 1024;

export function checkAddedLength(length: number): void {
  if (length > MAX_ADDED_LENGTH) throw errors.tooComplex('characters that are added to rows', MAX_ADDED_LENGTH);
}
