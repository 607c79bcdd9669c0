import { type Condition, type Format, type Query, readCursor, type Selection, type Slot } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { ARRAY, type Context, fieldOf, mayRead, OBJECT } from './context';
import { readFlag } from './filters';
import type { Resource } from './model';
import { type Grammar, type Parameters, readParameters } from './parameters';
import { conditions, fieldList, selectItems } from './selection';

const ROW: Grammar = { words: ['fields', 'select', 'expand'] };
const PAGING = ['limit', 'offset', 'cursor', 'totalCount', 'stream'] as const;
const LIST: Grammar = {
  words: [...ROW.words, ...PAGING, 'sort', 'distinct', 'search', 'search_columns'],
  filters: 'read',
};

const LINES: Format = { kind: 'media', type: 'application/x-ndjson' };
const PLAN: Format = { kind: 'plan', as: 'json', of: ARRAY, options: ['analyze'], always: true };

function readCount(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d{1,15}$/.test(text)) throw errors.invalidParameter(`"${name}" must be a whole number, 0 or more`);
  return Number(text);
}

/** A stream is for exports, so only `maxRows` bounds it. */
function page({ values, options }: Context, { words }: Parameters, streams: boolean): Partial<Selection> {
  const { default: usual, max } = options.settings.limit;
  const slot = (count: number | undefined): Slot | undefined =>
    count === undefined ? count : values.add(String(count));
  const limit = readCount('limit', words.limit);
  if (!streams && limit !== undefined && limit > max) throw errors.limitTooLarge(max);
  return {
    limit: slot(streams ? limit : (limit ?? usual)),
    offset: slot(readCount('offset', words.offset)),
    cursor: words.cursor === undefined ? undefined : readCursor(words.cursor, values),
  };
}

/** Pages of an unordered table would overlap, so the key is the order unless another is asked for. */
function orderOf(resource: Resource, { order, words }: Parameters): Selection['order'] {
  if (order.length > 0) return order;
  const key = resource.primaryKey.every((name) => mayRead(resource, name)) ? resource.primaryKey : [];
  const fields = words.distinct === undefined ? key.map(fieldOf) : fieldList(words.distinct);
  return fields.map((field) => ({ field, descending: false }));
}

export function listRows(context: Context, resource: Resource, scope: readonly Condition[], explains = false): Query {
  const parameters = readParameters(context, resource, LIST);
  const { stream = 'false', totalCount = 'false', distinct } = parameters.words;
  const streams = readFlag('stream', stream);
  const count = readFlag('totalCount', totalCount) ? 'exact' : undefined;
  if (streams && count) throw errors.invalidParameter('A stream is not counted', 'Leave out totalCount or stream.');
  const selection: Selection = {
    items: selectItems(context, resource, parameters),
    where: [...scope, ...conditions(context, resource, parameters)],
    order: orderOf(resource, parameters),
    distinct: distinct === undefined ? undefined : fieldList(distinct),
    ...page(context, parameters, streams),
  };
  const format = explains ? PLAN : streams ? LINES : ARRAY;
  return context.query({ kind: 'read', ...context.target(resource.name, selection, format, { count }) });
}

export function readRow(context: Context, resource: Resource, where: readonly Condition[]): Query {
  const items = selectItems(context, resource, readParameters(context, resource, ROW));
  return context.query({ kind: 'read', ...context.target(resource.name, { items, where, order: [] }, OBJECT) }, true);
}

/** Reads no column, and fails unless the caller can see such a row. */
export function existence(context: Context, table: string, where: readonly Condition[]): Query {
  const selection = { items: [], where, order: [] };
  return context.query({ kind: 'read', ...context.target(table, selection, ARRAY, { content: 'none' }) }, true);
}
