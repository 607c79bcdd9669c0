import type { Attribute, DataType, Routine, Table } from '@rowgate/catalog';
import { FULL_ACCESS } from '@rowgate/compiler';
import { Sight } from './sight';
import type { DetailedSchema, Viewer } from './visible-model';
import { visibleRoutine, visibleSchema } from './visible-schema';

/**
 * A type that a caller meets nowhere may belong to something that is hidden from it. So only a caller that stands above
 * row security, and that no permission map or policy narrows, is told of all.
 */
export function detailedSchemas(viewer: Viewer, names: readonly string[]): DetailedSchema[] {
  const { catalog, privileges, access } = viewer;
  const sight = new Sight(viewer);
  const unrestricted = privileges.bypassesRowSecurity && access.id === FULL_ACCESS.id;
  const schemas = names.map((name) => ({ name, shown: withFunctions(sight, name) }));
  const met = typesMet(schemas.map(({ shown }) => shown));
  return schemas.map(({ name, shown }) => {
    const declared = (catalog.schemas.get(name)?.types ?? []).map((type) => sight.type(type));
    const all = unrestricted && privileges.canUseSchema(name);
    return { ...shown, types: declared.filter(({ sql }) => all || met.has(sql)) };
  });
}

/** The types of the columns, fields and functions of some schemas, and the types within those, by their SQL. */
export function typesMet(schemas: readonly Omit<DetailedSchema, 'types'>[]): Map<string, DataType> {
  const met = new Map<string, DataType>();
  const meet = ({ type }: Pick<Attribute, 'type'>): void => {
    if (met.has(type.sql)) return;
    met.set(type.sql, type);
    if (type.element) meet({ type: type.element });
    type.composite?.attributes.forEach(meet);
  };
  for (const { tables, computedFields, routines, emptyNameRoutines } of schemas) {
    for (const { name, columns } of tables) [...columns, ...(computedFields.get(name) ?? [])].forEach(meet);
    for (const { parameters, result } of [...routines, ...emptyNameRoutines]) {
      parameters.forEach(meet);
      if (result.kind === 'row') result.attributes.forEach(meet);
      if (result.kind === 'scalar') meet(result);
    }
  }
  return met;
}

function withFunctions(sight: Sight, name: string): Omit<DetailedSchema, 'types'> {
  const schema = sight.viewer.catalog.schemas.get(name);
  const tables = [...(schema?.tables.values() ?? [])];
  const routines = [...(schema?.routines.values() ?? [])].flatMap((overloads) => takingEmptyName(sight, overloads));
  return {
    ...visibleSchema(sight.viewer, name),
    computedFields: new Map(tables.map((table) => [table.name, computedFields(sight, table)])),
    emptyNameRoutines: routines.filter((it) => sight.mayCall(it)).map((it) => visibleRoutine(sight, it)),
  };
}

/** Two such overloads are ambiguous, one of JSON takes the whole body, and one of a table's row is a computed field. */
function takingEmptyName(sight: Sight, overloads: readonly Routine[]): Routine[] {
  const found = overloads.filter(({ parameters }) => parameters.length === 1 && parameters[0]?.name === '');
  const type = found.length === 1 ? found[0]?.parameters[0]?.type : undefined;
  return type && !['json', 'jsonb'].includes(type.base) && !sight.table(type) ? found : [];
}

/** A column wins over a function of the same name, and a function that gives a table's row is an embed. */
function computedFields(sight: Sight, table: Table): Attribute[] {
  if (table.computedFields.size === 0 || !sight.mayReadAll(table)) return [];
  const takesRow = ({ parameters: [first] }: Routine): boolean =>
    first !== undefined && sight.table(first.type) === table;
  return [...table.computedFields.values()]
    .filter(({ name, type }) => !table.columns.has(name) && !sight.table(type))
    .filter((field) => sight.overloads(field).some((routine) => takesRow(routine) && sight.mayCall(routine)))
    .map((field) => sight.attribute(field));
}
