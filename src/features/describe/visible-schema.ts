import type { DataType, Index, Relationship, Routine, RoutineResult, Table } from '@rowgate/catalog';
import { Rights } from './rights';
import type {
  Viewer,
  VisibleColumn,
  VisibleEmbed,
  VisibleIndex,
  VisibleResult,
  VisibleRoutine,
  VisibleSchema,
  VisibleTable,
} from './visible-model';

const RECORD: DataType = { schema: 'pg_catalog', name: 'record', sql: 'record', base: 'record', category: 'C' };
const RAW_BODY_TYPES = new Set(['json', 'jsonb', 'text', 'bytea', 'xml']);

/** The one place that decides what a caller is told about a schema. */
export function visibleSchema(viewer: Viewer, name: string): VisibleSchema {
  viewer.access.verify?.(viewer.catalog);
  const rights = new Rights(viewer);
  const schema = viewer.catalog.schemas.get(name);
  const tables = [...(schema?.tables.values() ?? [])].filter((table) => rights.onTable(table).length > 0);
  const routines = [...(schema?.routines.values() ?? [])].flat().filter((it) => hasRoute(it) && rights.mayCall(it));
  return {
    name,
    version: viewer.catalog.version,
    comment: schema?.comment ?? null,
    tables: tables.map((table) => visibleTable(rights, table)).sort(byName),
    routines: routines.map((routine) => visibleRoutine(rights, routine)).sort(byName),
  };
}

function visibleTable(rights: Rights, table: Table): VisibleTable {
  const columns = visibleColumns(rights, table);
  const names = new Set(columns.map(({ name }) => name));
  const shown = (key: readonly (string | null)[]): boolean => key.every((name) => name === null || names.has(name));
  // An expression or a predicate can name any column of the table.
  const isPlain = (index: Index): boolean => index.predicate === null && !index.columns.includes(null);
  const seesAll = names.size === table.columns.size;
  return {
    name: table.name,
    kind: table.kind,
    comment: table.comment,
    actions: rights.onTable(table),
    columns,
    primaryKey: shown(table.primaryKey) ? table.primaryKey : [],
    uniqueKeys: table.uniqueKeys.filter(shown),
    foreignKeys: table.foreignKeys.filter((key) => {
      const target = rights.table(key.target);
      return shown(key.columns) && target !== undefined && rights.mayRead(target, key.targetColumns);
    }),
    indexes: table.indexes.filter((index) => shown(index.columns) && (seesAll || isPlain(index))).map(visibleIndex),
    embeds: table.relationships.filter((way) => mayFollow(rights, table, way)).map((way) => visibleEmbed(rights, way)),
  };
}

function visibleColumns(rights: Rights, table: Table): VisibleColumn[] {
  return [...table.columns.values()].flatMap((column) => {
    const actions = rights.onColumn(table, column);
    if (actions.length === 0) return [];
    const type = visibleType(rights, column.type);
    const renamed = type.sql !== column.type.sql;
    const spelling = renamed ? { declaredType: type.sql, storageType: type.sql } : {};
    const defaultSql = renamed ? null : selfContained(column.defaultSql);
    return [{ ...column, ...spelling, type, actions, defaultSql, hasDefault: column.defaultSql !== null }];
  });
}

function visibleIndex(index: Index): VisibleIndex {
  return { ...index, partial: index.predicate !== null, predicate: selfContained(index.predicate) };
}

/** Withholds SQL that names a function or a sequence of the database's own, which the caller may not know of. */
function selfContained(sql: string | null): string | null {
  const rest = sql?.replace(/::\w+\.\w+|\b(auth|extensions|pg_catalog)\./g, '') ?? '';
  return /\.["\p{Letter}_]/u.test(rest) ? null : sql;
}

/** A table's row type has the table's name. */
function visibleType(rights: Rights, type: DataType): DataType {
  if (type.vector && !rights.viewer.vectorArrays) return { ...type, vector: undefined };
  const table = rights.table(type.element ?? type);
  if (!table || rights.onTable(table).length > 0) return type;
  return type.element
    ? { ...RECORD, name: '_record', sql: 'record[]', base: '_record', category: 'A', element: RECORD }
    : RECORD;
}

function mayFollow(rights: Rights, table: Table, way: Relationship): boolean {
  if (way.kind === 'computed') {
    const callable = rights.overloads(way.routine).some((routine) => rights.mayCall(routine));
    const whole = [...table.columns.keys()].every((column) => rights.leavesOpen('read', table, column));
    return callable && whole && rights.mayRead(table, []) && rights.mayRead(way.target, []);
  }
  const joins = (near: Table, far: Table, pairs: typeof way.columns): boolean =>
    pairs.every(([here, there]) => rights.mayRead(near, [here]) && rights.mayRead(far, [there]));
  if (way.kind !== 'many-to-many') return joins(table, way.target, way.columns);
  return joins(table, way.junction, way.columns) && joins(way.target, way.junction, way.targetColumns);
}

function visibleEmbed(rights: Rights, way: Relationship): VisibleEmbed {
  const table = way.target.name;
  if (way.kind === 'computed') {
    const returnsSet = rights.overloads(way.routine).some((routine) => routine.returnsSet);
    return { name: way.routine.name, table, kind: way.kind, toOne: way.toOne, returnsSet };
  }
  const heldKey =
    way.kind !== 'many-to-many' && way.holdsKey ? { constraint: way.constraint, columns: way.columns } : undefined;
  return { name: table, table, kind: way.kind, toOne: way.kind.endsWith('one'), heldKey };
}

/** A request passes arguments by name, or its whole body as the only one. */
function hasRoute({ parameters }: Routine): boolean {
  if (parameters.length === 1 && RAW_BODY_TYPES.has(parameters[0]?.type.base ?? '')) return true;
  return parameters.every(({ name, required }) => name !== '' || !required);
}

function visibleRoutine(rights: Rights, routine: Routine): VisibleRoutine {
  const { name, comment, returnsSet, volatility } = routine;
  const parameters = routine.parameters.map((it) => ({ ...it, type: visibleType(rights, it.type) }));
  return { name, comment, parameters, returnsSet, volatility, result: visibleResult(rights, routine.result) };
}

function visibleResult(rights: Rights, result: RoutineResult): VisibleResult {
  if (result.kind === 'scalar') {
    return { kind: 'scalar', type: visibleType(rights, result.type), mediaType: result.media?.mediaType };
  }
  if (result.kind !== 'row') return result;
  const { table } = result;
  const readable = table && rights.mayRead(table, [...table.columns.keys()]);
  const attributes = result.attributes
    .filter(({ name }) => !table || rights.leavesOpen('read', table, name))
    .map(({ name, type }) => ({ name, type: visibleType(rights, type) }));
  return { kind: 'row', attributes, table: readable ? table.name : undefined };
}

function byName(a: { name: string }, b: { name: string }): number {
  return Number(a.name > b.name) - Number(a.name < b.name);
}
