import { sql } from 'kysely';
import type { CallPlan } from '../plan/plan';
import { clauses, constant, fromCatalog, list, listClause, member, name, qualified, slot, type Sql } from './fragments';

/** Stands in for the name of a parameter that has none, and is its function's only one. */
const UNNAMED = 'value';

function argumentSql({ parameter, value, form }: CallPlan['arguments'][number], positional = false): Sql {
  const given =
    value === undefined
      ? member('args', parameter.name || UNNAMED)
      : sql`${slot(value, form)}::${fromCatalog(parameter.type.sql)}`;
  return clauses(
    parameter.variadic && sql`variadic`,
    !positional && parameter.name !== '' && sql`${name(parameter.name)} =>`,
    given,
  );
}

function payloadSql(call: CallPlan, { json, shape, form }: NonNullable<CallPlan['payload']>): Sql {
  const definitions = call.arguments.map(
    ({ parameter }) => sql`${name(parameter.name || UNNAMED)} ${fromCatalog(parameter.type.sql)}`,
  );
  const object = shape === 'array' ? sql`${slot(json, form)}::json->0` : sql`${slot(json, form)}::json`;
  const unnamed = call.arguments[0]?.parameter.name === '';
  const named = unnamed ? sql`json_build_object(${constant(UNNAMED)}, ${object}->'')` : object;
  return sql`json_to_record(${named}) as args(${list(definitions)})`;
}

/** The function's result as rows. It runs once, however many times the answer reads them. */
export function callSql(call: CallPlan): Sql {
  const { routine, payload } = call;
  const invocation = sql`${qualified(routine)}(${list(call.arguments.map((one) => argumentSql(one, call.positional)))})`;
  const args = payload ? [payloadSql(call, payload)] : [];
  const { result } = routine;
  // FROM would want the columns of a bare record spelled out.
  if (result.kind === 'record') {
    return clauses(sql`select ${invocation} as ${name(routine.name)}`, listClause(sql`from`, args), sql`offset 0`);
  }
  const columns = result.kind === 'row' ? result.attributes.map((attribute) => attribute.name) : [routine.name];
  const alias = columns.length === 0 ? sql`r` : sql`r(${list(columns.map(name))})`;
  return sql`select r.* from ${list([...args, sql`${invocation} as ${alias}`])}`;
}
