import { sql } from 'kysely';
import type { Expression, Predicate, SelectPlan } from '../plan/plan';
import { constant, EMPTY, joined, qualified, slot, type Sql } from './fragments';
import { OPERATOR_SQL, QUANTIFIER_SQL, SEARCH_PARSER_SQL, TRUTH_SQL } from './operators';

/** Predicates hold expressions and selects, which hold predicates in turn. */
export interface Renderer {
  expression(expression: Expression): Sql;
  exists(select: SelectPlan): Sql;
}

function comparedValue({ value, form, quantifier, parser }: Predicate & { kind: 'compare' }): Sql {
  const bound = slot(value, form);
  if (!quantifier) return parser ? sql`${qualified(parser)}(${bound}::text)` : bound;
  const array = parser ? sql`array(select ${qualified(parser)}(v) from unnest(${bound}::text[]) v)` : bound;
  return sql`${QUANTIFIER_SQL[quantifier]}(${array})`;
}

function search(left: Sql, { convert, syntax, language, value }: Predicate & { kind: 'search' }): Sql {
  const configuration = language === undefined ? EMPTY : sql`${constant(language, 'regconfig')}, `;
  const document = convert ? sql`to_tsvector(${configuration}${left})` : left;
  return sql`${document} @@ ${SEARCH_PARSER_SQL[syntax]}(${configuration}${slot(value)})`;
}

export function predicateSql(render: Renderer, predicate: Predicate): Sql {
  switch (predicate.kind) {
    case 'compare':
      return sql`${render.expression(predicate.left)} ${OPERATOR_SQL[predicate.operator]} ${comparedValue(predicate)}`;
    case 'is':
      return sql`${render.expression(predicate.left)} is ${TRUTH_SQL[predicate.truth]}`;
    case 'search':
      return search(render.expression(predicate.left), predicate);
    case 'plugin':
      return render.expression(predicate);
    case 'link':
      return sql`${render.expression(predicate.left)} ${OPERATOR_SQL[predicate.overlaps ? 'ov' : 'eq']} ${render.expression(predicate.right)}`;
    case 'exists':
      return render.exists(predicate.select);
    case 'guarded': {
      const guard = predicateSql(render, { kind: 'and', predicates: predicate.guard });
      return sql`case when ${guard} then ${predicateSql(render, predicate.predicate)} else false end`;
    }
    case 'not':
      return sql`not (${predicateSql(render, predicate.predicate)})`;
    case 'and':
    case 'or': {
      const members = predicate.predicates.map((member) => predicateSql(render, member));
      if (members.length === 0) return predicate.kind === 'and' ? sql`true` : sql`false`;
      return sql`(${joined(members, predicate.kind === 'and' ? sql` and ` : sql` or `)})`;
    }
  }
}
