import { createHash } from 'node:crypto';
import { z } from 'zod';
import { label, storedText } from '@platform/text';

export const newMigration = z.strictObject({
  name: label,
  sql: storedText.transform((sql) => sql.replace(/^\ufeff/, '')),
  /** It runs again whenever its text has changed. */
  repeatable: z.boolean().optional(),
  skipUnsupported: z.boolean().optional(),
});

export const dryRun = z.strictObject({ migrations: z.array(newMigration) });

export type NewMigration = z.infer<typeof newMigration>;

/** Such a file was most likely not saved yet. One with only comments is meant, as Prisma's empty migrations are. */
export function isEmpty({ sql }: NewMigration): boolean {
  return sql.trim() === '';
}

/** Line endings do not count, because they differ between checkouts of one file. */
export function checksumOf(sql: string): string {
  return createHash('sha256').update(sql.replaceAll('\r\n', '\n')).digest('hex');
}
