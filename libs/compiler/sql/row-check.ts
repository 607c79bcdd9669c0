import { sql } from 'kysely';
import type { Predicate } from '../plan/plan';
import type { Sql } from './fragments';
import { predicateSql } from './predicate';
import { render } from './select';

/** Plain SQL cannot raise an error, but it can read a setting of this name, which none can have. */
export const ROW_REFUSED = 'rowgate: row outside the filter';

/** True of a row that meets the rule. Any other row fails the statement. */
export function rowCheckSql(rule: readonly Predicate[] = []): Sql | undefined {
  if (rule.length === 0) return undefined;
  const met = predicateSql(render, { kind: 'and', predicates: rule });
  return sql`case when ${met} then true else current_setting(${sql.lit(ROW_REFUSED)}) is null end`;
}
