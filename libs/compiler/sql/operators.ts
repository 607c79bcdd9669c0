import type { Aggregate, Operator, Quantifier, SearchSyntax, Truth } from '@rowgate/ast';
import { sql } from 'kysely';
import type { Sql } from './fragments';

export const OPERATOR_SQL: Readonly<Record<Operator, Sql>> = {
  eq: sql`=`,
  neq: sql`<>`,
  gt: sql`>`,
  gte: sql`>=`,
  lt: sql`<`,
  lte: sql`<=`,
  like: sql`like`,
  ilike: sql`ilike`,
  match: sql`~`,
  imatch: sql`~*`,
  isdistinct: sql`is distinct from`,
  cs: sql`@>`,
  cd: sql`<@`,
  ov: sql`&&`,
  sl: sql`<<`,
  sr: sql`>>`,
  nxr: sql`&<`,
  nxl: sql`&>`,
  adj: sql`-|-`,
};

export const QUANTIFIER_SQL: Readonly<Record<Quantifier, Sql>> = { any: sql`any`, all: sql`all` };

export const TRUTH_SQL: Readonly<Record<Truth, Sql>> = {
  null: sql`null`,
  true: sql`true`,
  false: sql`false`,
  unknown: sql`unknown`,
};

export const SEARCH_PARSER_SQL: Readonly<Record<SearchSyntax, Sql>> = {
  tsquery: sql`to_tsquery`,
  plain: sql`plainto_tsquery`,
  phrase: sql`phraseto_tsquery`,
  websearch: sql`websearch_to_tsquery`,
};

export const AGGREGATE_SQL: Readonly<Record<Aggregate, Sql>> = {
  sum: sql`sum`,
  avg: sql`avg`,
  min: sql`min`,
  max: sql`max`,
  count: sql`count`,
};
