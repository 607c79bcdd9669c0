import type { DetailedSchema, VisibleResult, VisibleRoutine, VisibleTable } from '../visible-model';
import { fields, literal, type Member, NO_KEYS, objectType } from './syntax';
import { rowType } from './table-types';
import { JSON_OBJECT, type ValueTypes } from './value-type';

type Tables = ReadonlyMap<string, VisibleTable>;

const isSoleUnnamed = ({ parameters }: VisibleRoutine): boolean =>
  parameters.length === 1 && parameters[0]?.name === '';

function namedArguments(values: ValueTypes, parameters: VisibleRoutine['parameters']): string {
  return objectType(
    parameters.map(({ name, type, required }) => ({ name, type: values.input(type, true), optional: !required })),
    NO_KEYS,
  );
}

/** Absent for a function that takes only a body of text or bytes, which `rpc` cannot send. */
function argumentsType(values: ValueTypes, { parameters }: VisibleRoutine): string | undefined {
  const body = parameters.find(({ name, required }) => name === '' && required);
  if (body) return body.type.base.startsWith('json') ? JSON_OBJECT : undefined;
  return namedArguments(
    values,
    parameters.filter(({ name }) => name !== ''),
  );
}

function resultType(values: ValueTypes, result: VisibleResult): string {
  if (result.kind === 'scalar') return values.output(result.type);
  if (result.kind !== 'row') return result.kind === 'void' ? 'undefined' : JSON_OBJECT;
  return objectType(result.attributes.map(({ name, type }) => ({ name, type: values.output(type, true) })));
}

/** Tells a client whose rows these are, so that it can type embeds. */
function rowsOf(
  values: ValueTypes,
  table: VisibleTable,
  from: string,
  many: boolean,
  returnsSet = many,
): Record<string, string> {
  return {
    Returns: rowType(values, table) + (many ? '[]' : ''),
    SetofOptions: fields({
      from: literal(from),
      to: literal(table.name),
      isOneToOne: literal(!many),
      isSetofReturn: literal(returnsSet),
    }),
  };
}

function overload(values: ValueTypes, routine: VisibleRoutine, Args: string | undefined, tables: Tables): Member[] {
  const { name, comment, result, returnsSet } = routine;
  if (Args === undefined) return [];
  const table = result.kind === 'row' && result.table !== undefined && !result.elsewhere && tables.get(result.table);
  if (table) return [{ name, comment, type: fields({ Args, ...rowsOf(values, table, '*', returnsSet) }) }];
  const one = resultType(values, result);
  return [{ name, comment, type: fields({ Args, Returns: returnsSet ? `Array<${one}>` : one }) }];
}

function computedRelationships(values: ValueTypes, table: VisibleTable, tables: Tables): Member[] {
  return table.embeds.flatMap(({ name, kind, toOne, returnsSet, table: targetName }) => {
    const target = kind === 'computed' ? tables.get(targetName) : undefined;
    if (!target) return [];
    const Args = fields({ '': rowType(values, table) });
    return { name, type: fields({ Args, ...rowsOf(values, target, table.name, !toOne, returnsSet) }) };
  });
}

/** A member for each name, whose type is the union of its overloads. */
export function functionMembers(values: ValueTypes, schema: DetailedSchema): Member[] {
  const tables = new Map(schema.tables.map((table) => [table.name, table]));
  const takesEmptyName = new Set(schema.emptyNameRoutines.map(({ name }) => name));
  const others = schema.routines.filter((routine) => !(isSoleUnnamed(routine) && takesEmptyName.has(routine.name)));
  const overloads = [
    // First, since postgrest-js takes the last overload for a call with no arguments.
    ...schema.emptyNameRoutines.flatMap((it) => overload(values, it, namedArguments(values, it.parameters), tables)),
    ...others.flatMap((it) => overload(values, it, argumentsType(values, it), tables)),
    ...schema.tables.flatMap((table) => computedRelationships(values, table, tables)),
  ];
  const byName = new Map<string, Member>();
  for (const member of overloads) {
    const earlier = byName.get(member.name);
    byName.set(member.name, earlier ? { ...earlier, type: `${earlier.type} | ${member.type}` } : member);
  }
  return [...byName.values()];
}
