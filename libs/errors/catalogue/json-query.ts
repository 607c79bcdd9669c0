import { defineError } from '../api-error';

export const rowsNeedKey = defineError(
  { code: 'RG700', status: 400, meaning: 'A put or a bulk update does not give the primary key of its rows.' },
  (what: string, table: string, key: readonly string[]) => ({
    message: `${what} finds rows by the primary key of "${table}"`,
    hint: key.length === 0 ? 'It has none. Use an update with "where".' : `Give ${key.join(', ')} in "values".`,
  }),
);

export const unchangeableColumn = defineError(
  { code: 'RG701', status: 400, meaning: '`increment` or `merge` names a column of the wrong type.' },
  (change: 'increment' | 'merge', column: string, type: string) => ({
    message: `Cannot ${change} "${column}", which has the type ${type}`,
    hint: change === 'merge' ? 'Name a json or jsonb column.' : 'Name a numeric column.',
  }),
);

export const notChildRows = defineError(
  { code: 'RG702', status: 400, meaning: '`with` names a relationship whose rows hold no foreign key to the parent.' },
  (parent: string, name: string) => ({
    message: `The rows of "${name}" are not children of "${parent}"`,
    hint: 'Insert into the table that the foreign key refers to, name the junction table, or use a transaction with "refs".',
  }),
);

export const inheritedColumnGiven = defineError(
  { code: 'RG703', status: 400, meaning: 'A child row of a nested insert gives its own foreign key.' },
  (table: string, column: string) => ({
    message: `"${column}" of "${table}" is filled from the parent row`,
    hint: 'Leave it out of the child rows.',
  }),
);

export const parentsSkipped = defineError(
  { code: 'RG704', status: 409, meaning: 'A trigger skipped a parent row of a nested insert.' },
  () => ({
    message: 'A trigger skipped a parent row, so the child rows cannot be paired with their parents',
    details: 'Nothing was changed.',
    hint: 'Leave out the rows that the trigger skips.',
  }),
);

export const refNeedsOneRow = defineError(
  { code: 'RG705', status: 400, meaning: 'A ref reads an operation that gave no row, or several.' },
  (path: string, operation: number, rows: number) => ({
    message: `The ref at ${path} needs one row from operation ${operation}, which gave ${rows}`,
    details: path,
  }),
);

export const tooManyElements = defineError(
  { code: 'RG706', status: 400, meaning: 'A JSON document has more elements than the limit.' },
  (limit: number, path: string) => ({
    message: `The document passes the limit of ${limit} elements`,
    details: path,
    hint: 'Split it into several requests. The rows of a write and the named arguments of a function do not count.',
  }),
);
