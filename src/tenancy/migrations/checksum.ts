import { createHash } from 'node:crypto';

/** Line endings do not count, because they differ between checkouts of one file. */
export function checksumOf(sql: string): string {
  return createHash('sha256').update(sql.replaceAll('\r\n', '\n')).digest('hex');
}
