import { defineError } from '../api-error';

const didYouMean = (nearest: string | undefined): string | null =>
  nearest === undefined ? null : `Did you mean "${nearest}"?`;

export const tableNotFound = defineError(
  { code: 'PGRST205', status: 404, meaning: 'The schema has no table or view of this name.' },
  (name: string, nearest?: string) => ({ message: `There is no table or view "${name}"`, hint: didYouMean(nearest) }),
);

export const columnNotFound = defineError(
  { code: '42703', status: 400, meaning: 'A select, filter or order names a column that does not exist.' },
  (relation: string, name: string, nearest?: string) => ({
    message: `"${relation}" has no column "${name}"`,
    hint: didYouMean(nearest),
  }),
);

export const writeColumnNotFound = defineError(
  { code: 'PGRST204', status: 400, meaning: 'The body or `columns` names a column that does not exist.' },
  (table: string, name: string, nearest?: string) => ({
    message: `"${table}" has no column "${name}" to write`,
    hint: didYouMean(nearest),
  }),
);

export const typeNotFound = defineError(
  { code: '42704', status: 400, meaning: 'A cast names a type that does not exist or may not be used.' },
  (name: string, nearest?: string) => ({ message: `Cannot cast to "${name}"`, hint: didYouMean(nearest) }),
);

export const relationshipNotFound = defineError(
  { code: 'PGRST200', status: 400, meaning: 'No foreign key or computed relationship leads to the embed.' },
  (from: string, target: string, hint: string | undefined, nearest?: string) => ({
    message: `No relationship leads from "${from}" to "${target}"${hint === undefined ? '' : ` through "${hint}"`}`,
    details: 'An embed follows a foreign key, a junction table or a computed relationship.',
    hint: didYouMean(nearest),
  }),
);

export interface RelationshipChoice {
  readonly cardinality: string;
  readonly embedding: string;
  readonly relationship: string;
}

export const ambiguousRelationship = defineError(
  { code: 'PGRST201', status: 300, meaning: 'More than one relationship leads to the embed.' },
  (from: string, target: string, choices: readonly RelationshipChoice[], spellings: readonly string[]) => ({
    message: `More than one relationship leads from "${from}" to "${target}"`,
    details: choices,
    hint: `Say which: ${spellings.join(', ')}`,
  }),
);

export const functionNotFound = defineError(
  { code: 'PGRST202', status: 404, meaning: 'No function has this name and takes these arguments.' },
  (name: string, given: string, nearest?: string) => ({
    message: `There is no function "${name}" that takes ${given}`,
    hint: didYouMean(nearest),
  }),
);

export const ambiguousFunction = defineError(
  { code: 'PGRST203', status: 300, meaning: 'More than one overload takes these arguments.' },
  (name: string, overloads: readonly string[]) => ({
    message: `More than one overload of "${name}" takes these arguments`,
    details: overloads.join('; '),
    hint: 'Give the overloads different names, or their parameters different names.',
  }),
);

export const orderByToMany = defineError(
  { code: 'PGRST118', status: 400, meaning: 'The order uses a column of a to-many embed.' },
  (embed: string) => ({
    message: `Cannot order by "${embed}", which has many rows for each parent`,
    hint: `To order the embedded rows, use ${embed}.order=`,
  }),
);

export const embedFilter = defineError(
  { code: 'PGRST120', status: 400, meaning: 'An embed itself was filtered with something other than a null test.' },
  (embed: string) => ({
    message: `"${embed}" is an embed, which can only be tested with is.null or not.is.null`,
    hint: `To filter its rows, use ${embed}.<column>=`,
  }),
);

export const aggregatesOff = defineError(
  { code: 'PGRST123', status: 400, meaning: 'The request has an aggregate, and aggregates are turned off.' },
  () => ({
    message: 'Aggregates are turned off',
    hint: 'Turn on the "aggregates" setting, or db-aggregates-enabled in single-database mode.',
  }),
);

export const notSupported = defineError(
  { code: 'PGRST127', status: 400, meaning: 'The request combines features that do not work together.' },
  (what: string) => ({ message: `${what} is not supported`, details: what }),
);

export const maxAffectedNeedsRows = defineError(
  { code: 'PGRST128', status: 400, meaning: '`max-affected` was sent to a function that returns no set.' },
  (name: string) => ({ message: `max-affected counts rows, and "${name}" returns neither SETOF nor TABLE` }),
);

export const filterRequired = defineError(
  { code: 'RG200', status: 400, meaning: 'An update or delete has no filter on the table itself.' },
  (action: string, table: string) => ({
    message: `Refusing to ${action} every row of "${table}": the request has no filter on it`,
    hint: 'Add a filter such as ?id=eq.1, or turn off the "requireFilter" setting.',
  }),
);

export const embedTooDeep = defineError(
  { code: 'RG201', status: 400, meaning: "Embeds are nested deeper than the project's tier allows." },
  (limit: number) => ({
    message: `Embeds may be nested ${limit} deep on this project's tier`,
    hint: 'Split the request, or move the project to a higher tier.',
  }),
);

export const notPermitted = defineError(
  { code: 'RG202', status: 403, meaning: 'The key may not do this to a table or function that the request touches.' },
  (action: string, name: string, hint?: string) => ({
    message: `This key may not ${action} "${name}"`,
    hint: hint ?? `Its permissions need "${action}" on "${name}".`,
  }),
);

export const anonymousWrite = defineError(
  { code: 'RG203', status: 403, meaning: 'An anon key without a user token tried to write.' },
  () => ({
    message: 'The anon key alone may only read',
    hint: 'Send a user token too, use the service key, or turn on the "anonWrites" setting.',
  }),
);

export const notWritable = defineError(
  { code: 'RG204', status: 405, meaning: 'The view or foreign table does not take this kind of write.' },
  (action: string, table: string) => ({
    message: `"${table}" does not take ${action}s`,
    hint: 'Make the view updatable, or give it an INSTEAD OF trigger.',
  }),
);

export const repeatedKey = defineError(
  { code: '42712', status: 400, meaning: 'Two different values would have the same key in the answer.' },
  (relation: string, key: string) => ({
    message: `The rows of "${relation}" would have the key "${key}" twice, and one value would be lost`,
    hint: 'Give one of them an alias, or list the columns in place of *.',
  }),
);

export const periodKey = defineError(
  { code: 'RG206', status: 400, meaning: 'An upsert or a PUT would match rows by a `WITHOUT OVERLAPS` key.' },
  (table: string, columns: readonly string[]) => ({
    message: `The key (${columns.join(', ')}) of "${table}" is WITHOUT OVERLAPS, so an upsert cannot match rows by it`,
    hint: 'Insert and update separately, or name an ordinary unique key in on_conflict.',
  }),
);

export const uncountedWrite = defineError(
  { code: 'RG207', status: 400, meaning: 'The request bounds the rows of a write whose rules hide their number.' },
  (table: string) => ({
    message: `The rules of "${table}" hide how many rows a write changes, so that number cannot be bounded`,
    hint: 'Leave out max-affected and the wish for one object, or give the rule a RETURNING list.',
  }),
);
