import { AGGREGATES } from '@rowgate/ast';
import type { ResourceSettings } from '@rowgate/resources';
import { header, type Parameter, PARAMETERS, query, type VisibleTable } from '@features/describe';

const FLAG = { type: 'boolean' };

export const SHAPE = [
  query('fields', 'The columns to return, separated by commas.'),
  query('expand', 'Related rows to include, by the names of their routes.'),
];

const SEARCH = [
  query('search', 'Words to find in the text columns.'),
  query('search_columns', 'The columns to search, separated by commas.'),
];

export const AGGREGATE = [
  query('fn', 'What to compute.', { enum: AGGREGATES, default: 'count' }),
  query('column', 'The column to compute it of.'),
  ...SEARCH,
];

export const UPSERT = [
  header('X-Upsert', 'true updates a row that is there already.'),
  header('X-On-Conflict', 'The unique columns that an upsert matches on, if not the primary key.'),
];

export const inPath = (name: string, description: string): Parameter => ({
  name,
  in: 'path',
  required: true,
  description,
  schema: { type: 'string' },
});

export const listing = ({ limit }: ResourceSettings): Parameter[] => [
  ...SHAPE,
  ...SEARCH,
  query('sort', 'Columns to sort by, such as -total,id.'),
  query('limit', 'The most rows to return.', {
    type: 'integer',
    minimum: 0,
    maximum: limit.max,
    default: limit.default,
  }),
  PARAMETERS.offset,
  PARAMETERS.cursor,
  query('distinct', 'Columns whose distinct values to return.'),
  query('totalCount', 'Puts the number of matching rows in X-Total-Count.', FLAG),
  query('stream', 'Sends every row, as NDJSON.', FLAG),
];

/** A column that has the name of one of the `others` is listed in the spelling that cannot be mistaken. */
export function withFilters({ columns }: VisibleTable, others: readonly Parameter[]): Parameter[] {
  const filters = columns
    .filter(({ actions }) => actions.includes('read'))
    .map(({ name, declaredType }) =>
      others.some((other) => other.name === name)
        ? query(`where.${name}.eq`, `A value of this ${declaredType} column.`)
        : query(name, `A value of this ${declaredType} column, or a test such as gt.5, in.(a,b), like.A* or is_null.`),
    );
  return [...others, ...filters, query('where.or', 'Conditions of which one must hold: (id.eq=1|id.gt=10).')];
}
