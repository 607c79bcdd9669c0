import { AGGREGATES, type Condition, type OrderTerm } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { parseQueryString } from '@rowgate/postgrest';
import { type Context, fieldOf, mayRead } from './context';
import { hasOperator, parseFilter } from './filters';
import type { Resource } from './model';

type Fits = (text: string, resource: Resource, context: Context) => boolean;

const matches =
  (form: RegExp): Fits =>
  (text) =>
    form.test(text);
const isCount = matches(/^\d+$/);
const isFlag = matches(/^(true|false)$/);
const namesColumns: Fits = (text, resource) =>
  text.split(',').every((item) => mayRead(resource, sortTerm(item).field.name));

/** Each reserved word, and what its value looks like. Any other value is for a column of that name. */
const WORDS = {
  fields: namesColumns,
  select: namesColumns,
  returning: namesColumns,
  sort: namesColumns,
  distinct: namesColumns,
  search_columns: namesColumns,
  column: namesColumns,
  limit: isCount,
  offset: isCount,
  totalCount: isFlag,
  stream: isFlag,
  cursor: matches(/^([\w-]{24,})?$/),
  fn: (text) => AGGREGATES.some((name) => name === text),
  search: (text, _, context) => !hasOperator(context, text),
  expand: (text, _, context) => !hasOperator(context, text),
} satisfies Record<string, Fits>;

export type Word = keyof typeof WORDS;

export interface Grammar {
  readonly words: readonly Word[];
  /** In a write, a column always wins over a word, so that no filter is lost. */
  readonly filters?: 'read' | 'write';
}

export interface Parameters {
  readonly words: Partial<Record<Word, string>>;
  readonly where: Condition[];
  readonly order: OrderTerm[];
}

function sortTerm(text: string): OrderTerm {
  const [, sign, name = '', direction] = /^(-?)(.*?)(?::(asc|desc))?$/s.exec(text) ?? [];
  return { field: fieldOf(name), descending: sign === '-' || direction === 'desc' };
}

function orderBy(key: string, direction: string): OrderTerm {
  if (direction !== 'asc' && direction !== 'desc') throw errors.invalidParameter(`"${key}" must be asc or desc`);
  return { field: fieldOf(key.slice('orderby.'.length)), descending: direction === 'desc' };
}

function wordOf(
  context: Context,
  { words, filters }: Grammar,
  resource: Resource,
  key: string,
  text: string,
): Word | undefined {
  const word = words.find((one) => one === key);
  if (!word || !filters || !mayRead(resource, word)) return word;
  return filters === 'read' && WORDS[word](text, resource, context) ? word : undefined;
}

/** Sorts a query string into words, filters and an order. Nothing is ignored. */
export function readParameters(context: Context, resource: Resource, grammar: Grammar): Parameters {
  const { words, where, order }: Parameters = { words: {}, where: [], order: [] };
  for (const [key, text] of parseQueryString(context.request.queryString)) {
    if (text === null) throw errors.invalidParameter(`"${key}" has no value`, 'Write it as name=value.');
    const word = wordOf(context, grammar, resource, key, text);
    if (word === 'sort') {
      order.push(...text.split(',').map(sortTerm));
    } else if (word) {
      if (word in words) throw errors.invalidParameter(`"${word}" is given twice`);
      words[word] = text;
    } else if (key.startsWith('orderby.') && grammar.words.includes('sort')) {
      order.push(orderBy(key, text));
    } else if (grammar.filters && (!Object.hasOwn(WORDS, key) || mayRead(resource, key))) {
      where.push(parseFilter(context, resource, key, text));
    } else {
      throw errors.invalidParameter(`This route does not take "${key}"`, `It takes ${grammar.words.join(', ')}.`);
    }
  }
  const { conditions } = context.options.limits;
  const count = where.reduce((sum, one) => sum + (one.kind === 'or' ? one.conditions.length : 1), 0);
  if (count > conditions) throw errors.tooComplex('conditions', conditions);
  return { words, where, order };
}
