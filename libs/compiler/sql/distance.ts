import type { Metric } from '@rowgate/ast';
import { sql } from 'kysely';
import type { DistanceExpression } from '../plan/plan';
import { name, qualified, slot, type Sql } from './fragments';

const PGVECTOR_OPERATORS: Readonly<Record<Metric, Sql>> = { cosine: sql`<=>`, l2: sql`<->`, inner_product: sql`<#>` };

/** The same measures over pairs of elements. Rounding must not take a cosine distance below zero. */
const ARRAY_FORMULAS: Readonly<Record<Metric, Sql>> = {
  cosine: sql`case when sum(a * a) > 0 and sum(b * b) > 0
    then greatest(0, 1 - sum(a * b) / sqrt(sum(a * a) * sum(b * b))) end`,
  l2: sql`sqrt(sum((a - b) * (a - b)))`,
  inner_product: sql`0 - sum(a * b)`,
};

export function distanceSql(of: Sql, distance: DistanceExpression): Sql {
  const { metric, to, form, type, native, exact } = distance;
  const other = sql`${slot(to, form)}::${qualified(type)}`;
  if (!native) {
    // `unnest` pads the shorter array with nulls, so arrays of different lengths have no distance.
    const pairs = sql`unnest(${of}::float8[], ${other}::float8[]) as pair(a, b)`;
    return sql`(select ${ARRAY_FORMULAS[metric]} from ${pairs} having count(a + b) = count(*))`;
  }
  const measured = sql`(${of} operator(${name(type.schema)}.${PGVECTOR_OPERATORS[metric]}) ${other})`;
  // An index serves only the bare operator.
  return exact ? sql`(${measured} + 0)` : measured;
}
