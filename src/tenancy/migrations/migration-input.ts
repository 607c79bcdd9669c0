import { z } from 'zod';
import { label, storedText } from '../../platform/text/stored-text';

export const newMigration = z.strictObject({
  name: label,
  sql: storedText.transform((sql) => sql.replace(/^\ufeff/, '')),
});

export type NewMigration = z.infer<typeof newMigration>;
