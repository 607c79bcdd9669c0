import { Fragment, type Hole } from '@rowgate/operators';
import { sql } from 'kysely';
import type { PluginCall } from '../plan/plan';
import { EMPTY, integer, name, slot, type Sql } from './fragments';

/** Fills a plugin's template. The parentheses keep an `or` inside it from reaching the conditions around it. */
export function pluginSql(of: Sql, { template, schema, operands }: PluginCall): Sql {
  const fill = (hole: Hole): Sql => {
    switch (hole.kind) {
      case 'column':
        return sql`(${of})`;
      case 'schema':
        return name(schema);
      case 'integer':
        return sql`(${integer(hole.value)})`;
      case 'operand': {
        const operand = operands[hole.index];
        return operand ? slot(operand.slot, operand.form) : EMPTY;
      }
    }
  };
  return sql`(${Fragment.render(template, fill, (strings, parts) => sql(strings, ...parts))})`;
}
