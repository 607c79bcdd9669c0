import { defineError } from '../api-error';

export const rowNotFound = defineError(
  { code: 'RG780', status: 404, meaning: 'No row that the caller may reach has the id in the path.' },
  (table: string) => ({ message: `No such row in "${table}"`, hint: 'Check the id, and that your token may see it.' }),
);

export const resourceNotFound = defineError(
  { code: 'RG781', status: 404, meaning: 'A path under `/api` is no route of its table.' },
  (table: string) => ({ message: `"${table}" has no such route`, hint: 'GET /api/_openapi lists the routes.' }),
);

export const unusableId = defineError(
  { code: 'RG782', status: 400, meaning: 'The id does not fit the primary key, or the table has none.' },
  (table: string, key: readonly string[]) =>
    key.length === 0
      ? { message: `"${table}" has no primary key that you may use`, hint: 'Pick its rows with filters.' }
      : { message: `An id of "${table}" has ${key.length} parts`, hint: `Join them with commas: ${key.join(',')}` },
);

export const explainNeedsService = defineError(
  { code: 'RG783', status: 403, meaning: '`/_explain` was asked for without a service key.' },
  () => ({
    message: 'Only a service key may see a plan',
    hint: 'Send a service key with no user token. In a single database, turn on db-plan-enabled.',
  }),
);

export const primaryKeyInInput = defineError(
  { code: 'RG784', status: 400, meaning: 'The body has a primary key, and `allowPrimaryKeysInInput` is off.' },
  (column: string) => ({
    message: `The body may not set the primary key "${column}"`,
    hint: 'Leave it out, or turn on the "allowPrimaryKeysInInput" setting.',
  }),
);

export const limitTooLarge = defineError(
  { code: 'RG785', status: 400, meaning: 'A resource route was asked for more rows than `limit.max`.' },
  (max: number) => ({
    message: `The limit may be ${max} at most`,
    hint: 'Page with offset or cursor, or raise the "limit" setting.',
  }),
);
