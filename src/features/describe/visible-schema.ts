import type { Index, Relationship, Routine, Table } from '@rowgate/catalog';
import type { Rights } from './rights';
import { Sight } from './sight';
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

const RAW_BODY_TYPES = new Set(['json', 'jsonb', 'text', 'bytea', 'xml']);

/** The one place that decides what a caller is told about a schema. */
export function visibleSchema(viewer: Viewer, name: string): VisibleSchema {
  viewer.access.verify?.(viewer.catalog);
  const sight = new Sight(viewer);
  const schema = viewer.catalog.schemas.get(name);
  const tables = [...(schema?.tables.values() ?? [])].filter((table) => sight.onTable(table).length > 0);
  const routines = [...(schema?.routines.values() ?? [])].flat().filter((it) => hasRoute(it) && sight.mayCall(it));
  return {
    name: sight.schemaName(name),
    version: viewer.catalog.version,
    comment: schema?.comment ?? null,
    tables: tables.map((table) => visibleTable(sight, table)).sort(byName),
    routines: routines.map((routine) => visibleRoutine(sight, routine)).sort(byName),
  };
}

function visibleTable(sight: Sight, table: Table): VisibleTable {
  const columns = visibleColumns(sight, table);
  const names = new Set(columns.map(({ name }) => name));
  const shown = (key: readonly (string | null)[]): boolean => key.every((name) => name === null || names.has(name));
  // An expression or a predicate can name any column of the table.
  const isPlain = (index: Index): boolean => index.predicate === null && !index.columns.includes(null);
  const seesAll = names.size === table.columns.size;
  return {
    name: table.name,
    kind: table.kind,
    comment: table.comment,
    actions: sight.onTable(table),
    columns,
    primaryKey: shown(table.primaryKey) ? table.primaryKey : [],
    uniqueKeys: table.uniqueKeys.filter(shown),
    foreignKeys: table.foreignKeys
      .filter((key) => {
        const target = sight.table(key.target);
        return shown(key.columns) && target !== undefined && sight.mayRead(target, key.targetColumns);
      })
      .map((key) => ({ ...key, target: { ...key.target, schema: sight.schemaName(key.target.schema) } })),
    indexes: table.indexes
      .filter((index) => shown(index.columns) && (seesAll || isPlain(index)))
      .map((index) => visibleIndex(sight, index)),
    embeds: table.relationships.filter((way) => mayFollow(sight, table, way)).map((way) => visibleEmbed(sight, way)),
  };
}

function visibleColumns(sight: Sight, table: Table): VisibleColumn[] {
  return [...table.columns.values()].flatMap((column) => {
    const actions = sight.onColumn(table, column);
    if (actions.length === 0) return [];
    const type = sight.type(column.type);
    const hidden = sight.hides(column.type);
    const spell = (sql: string): string => (hidden ? type.sql : sight.sql(sql));
    const spelling = { declaredType: spell(column.declaredType), storageType: spell(column.storageType) };
    const defaultSql = hidden ? null : selfContained(sight, column.defaultSql);
    return [{ ...column, ...spelling, type, actions, defaultSql, hasDefault: column.defaultSql !== null }];
  });
}

function visibleIndex(sight: Sight, index: Index): VisibleIndex {
  return { ...index, partial: index.predicate !== null, predicate: selfContained(sight, index.predicate) };
}

/** Withholds SQL that names a function or a sequence of the database's own, which the caller may not know of. */
function selfContained(sight: Sight, stored: string | null): string | null {
  const sql = stored && sight.sql(stored);
  const rest = sql?.replace(/::\w+\.\w+|\b(auth|extensions|pg_catalog)\./g, '') ?? '';
  return /\.["\p{Letter}_]/u.test(rest) ? null : sql;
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

export function visibleRoutine(sight: Sight, routine: Routine): VisibleRoutine {
  const { name, comment, returnsSet, volatility } = routine;
  const parameters = routine.parameters.map((it) => ({ ...it, type: sight.type(it.type) }));
  return { name, comment, parameters, returnsSet, volatility, result: visibleResult(sight, routine) };
}

function visibleResult(sight: Sight, { schema, result }: Routine): VisibleResult {
  if (result.kind === 'scalar') {
    return { kind: 'scalar', type: sight.type(result.type), mediaType: result.media?.mediaType };
  }
  if (result.kind !== 'row') return result;
  const { table } = result;
  const attributes = result.attributes
    .filter(({ name }) => !table || sight.leavesOpen('read', table, name))
    .map((attribute) => sight.attribute(attribute));
  if (!table || !sight.mayReadAll(table)) return { kind: 'row', attributes };
  return { kind: 'row', attributes, table: table.name, elsewhere: table.schema !== schema };
}

function byName(a: { name: string }, b: { name: string }): number {
  return Number(a.name > b.name) - Number(a.name < b.name);
}
