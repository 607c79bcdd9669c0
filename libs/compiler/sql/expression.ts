import type { JsonStep } from '@rowgate/ast';
import { sql } from 'kysely';
import type { CastType, Expression, Output, SelectPlan } from '../plan/plan';
import type { Relation } from '../plan/relation';
import { distanceSql } from './distance';
import { constant, EMPTY, joined, member, name, qualified, type Sql } from './fragments';
import { AGGREGATE_SQL } from './operators';
import { pluginSql } from './plugins';

/** The name under which a statement's write or call offers its rows. */
export const ACTION_ROWS = name('action');

/** Subqueries that are read by position name their columns this way, since outputs may share a name. */
export const positional = (index: number): string => `c${index + 1}`;

export function castSql(value: Sql, type: CastType): Sql {
  return sql`${value}::${qualified(type)}${type.single ? sql`(1)` : EMPTY}${type.array ? sql`[]` : EMPTY}`;
}

export function aggregateSql(value: Sql, aggregate: NonNullable<Output['aggregate']>): Sql {
  const computed = sql`${AGGREGATE_SQL[aggregate.name]}(${value})`;
  return aggregate.cast ? castSql(computed, aggregate.cast) : computed;
}

/** A write's, call's or page's rows are anonymous records, which functions of the table's row do not take as they are. */
export function rowSql({ alias, source, table, anonymous }: Relation): Sql {
  return (anonymous || source.kind === 'action') && table
    ? sql`row(${name(alias)}.*)::${qualified(table)}`
    : sql`${name(alias)}.*`;
}

function stepSql({ key, asText }: JsonStep): Sql {
  return sql`${asText ? sql`->>` : sql`->`}${constant(String(key), typeof key === 'number' ? 'int4' : 'text')}`;
}

export function expressionSql(expression: Expression, embeddedArray: (select: SelectPlan) => Sql): Sql {
  const inner = (of: Expression): Sql => expressionSql(of, embeddedArray);
  switch (expression.kind) {
    case 'column':
      return member(expression.relation.alias, expression.name);
    case 'computed':
      return sql`${qualified(expression.routine)}(${rowSql(expression.relation)})`;
    case 'json-path': {
      const document = expression.convert ? sql`to_jsonb(${inner(expression.of)})` : inner(expression.of);
      return sql`(${document}${joined(expression.path.map(stepSql), EMPTY)})`;
    }
    case 'words': {
      // Unlike `concat_ws`, an array takes more than a hundred parts.
      const texts = expression.parts.map((part) => sql`${inner(part)}::text`);
      return sql`array_to_string(array[${joined(texts, sql`, `)}], ' ')`;
    }
    case 'represent':
      return sql`${qualified(expression.routine)}(${inner(expression.of)})`;
    case 'vector-json':
      return sql`${inner(expression.of)}::text::json`;
    case 'json-number':
      return sql`case when jsonb_typeof(${inner(expression.of)}) = 'number' then ${inner(expression.of)} end`;
    case 'distance':
      return distanceSql(inner(expression.of), expression);
    case 'plugin':
      return pluginSql(inner(expression.of), expression);
    case 'cast':
      return castSql(inner(expression.of), expression.type);
    case 'present':
      return sql`true`;
    case 'aggregate':
      return aggregateSql(inner(expression.of), expression);
    case 'joined-column': {
      const { join, index } = expression;
      return member(
        join.alias,
        (join.shape === 'object' ? join.select.outputs[index]?.name : undefined) ?? positional(index),
      );
    }
    case 'joined-object':
      return sql`row_to_json(${name(expression.join.alias)}.*)`;
    case 'embedded-array':
      return embeddedArray(expression.select);
  }
}
