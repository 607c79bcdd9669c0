import type { VisibleResult, VisibleRoutine, VisibleSchema, VisibleTable } from '../visible-model';
import { fields, literal, type Member, NO_KEYS, objectType } from './syntax';
import { rowType } from './table-types';
import { JSON_OBJECT, valueType } from './value-type';

/** Absent for a function that takes a body of text or bytes, which `rpc` cannot send. */
function argumentsType({ parameters }: VisibleRoutine): string | undefined {
  const body = parameters.find(({ name, required }) => name === '' && required);
  if (body) return body.type.base.startsWith('json') ? JSON_OBJECT : undefined;
  const named = parameters.filter(({ name }) => name !== '');
  return objectType(
    named.map(({ name, type, required }) => ({ name, type: valueType(type, true), optional: !required })),
    NO_KEYS,
  );
}

function resultType(result: VisibleResult): string {
  if (result.kind === 'scalar') return valueType(result.type);
  if (result.kind !== 'row') return result.kind === 'void' ? 'undefined' : JSON_OBJECT;
  return objectType(result.attributes.map(({ name, type }) => ({ name, type: valueType(type, true) })));
}

/** Tells a client whose rows these are, so that it can type embeds. */
function rowsOf(table: VisibleTable, from: string, many: boolean, returnsSet = many): Record<string, string> {
  return {
    Returns: rowType(table) + (many ? '[]' : ''),
    SetofOptions: fields({
      from: literal(from),
      to: literal(table.name),
      isOneToOne: literal(!many),
      isSetofReturn: literal(returnsSet),
    }),
  };
}

function overload(routine: VisibleRoutine, tables: ReadonlyMap<string, VisibleTable>): Member[] {
  const { name, comment, result, returnsSet } = routine;
  const Args = argumentsType(routine);
  if (Args === undefined) return [];
  const table = result.kind === 'row' && result.table !== undefined ? tables.get(result.table) : undefined;
  const Returns = returnsSet ? `Array<${resultType(result)}>` : resultType(result);
  return [{ name, comment, type: fields({ Args, ...(table ? rowsOf(table, '*', returnsSet) : { Returns }) }) }];
}

function computedRelationships(table: VisibleTable, tables: ReadonlyMap<string, VisibleTable>): Member[] {
  return table.embeds.flatMap(({ name, kind, toOne, returnsSet, table: targetName }) => {
    const target = kind === 'computed' ? tables.get(targetName) : undefined;
    if (!target) return [];
    return {
      name,
      type: fields({ Args: fields({ '': rowType(table) }), ...rowsOf(target, table.name, !toOne, returnsSet) }),
    };
  });
}

/** A member for each name, whose type is the union of its overloads. */
export function functionMembers(schema: VisibleSchema): Member[] {
  const tables = new Map(schema.tables.map((table) => [table.name, table]));
  const overloads = [
    ...schema.routines.flatMap((routine) => overload(routine, tables)),
    ...schema.tables.flatMap((table) => computedRelationships(table, tables)),
  ];
  const byName = new Map<string, Member>();
  for (const member of overloads) {
    const earlier = byName.get(member.name);
    byName.set(member.name, earlier ? { ...earlier, type: `${earlier.type} | ${member.type}` } : member);
  }
  return [...byName.values()];
}
