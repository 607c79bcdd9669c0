import type { Catalog, QualifiedName } from '@rowgate/catalog';

const nameOf = ({ schema, name }: QualifiedName): QualifiedName => ({ schema, name });

/** The catalog as plain JSON, for a person to read. Tables refer to each other, so references become names. */
export function summariseCatalog({ version, schemas, mediaHandlers }: Catalog): object {
  const tables = [...schemas.values()].flatMap((schema) => [...schema.tables.values()]);
  const routines = [...schemas.values()].flatMap((schema) => [...schema.routines.values()].flat());
  const columns = tables.flatMap((table) => [...table.columns.values()]);
  const represented = columns.map(({ type }) => type).filter((type) => type.toJson ?? type.fromJson ?? type.fromText);
  return {
    version,
    dbTables: tables.map((table) => ({
      ...nameOf(table),
      kind: table.kind,
      primaryKey: table.primaryKey,
      columns: [...table.columns.values()].map(({ name, declaredType }) => ({ name, type: declaredType })),
    })),
    dbRelationships: tables.flatMap((table) =>
      table.relationships.map((relationship) => ({
        ...relationship,
        source: nameOf(table),
        target: nameOf(relationship.target),
        junction: relationship.kind === 'many-to-many' ? nameOf(relationship.junction) : undefined,
      })),
    ),
    dbRoutines: routines.map((routine) => ({
      ...nameOf(routine),
      signature: routine.signature,
      volatility: routine.volatility,
    })),
    dbRepresentations: [...new Map(represented.map((type) => [type.sql, type])).values()],
    dbMediaHandlers: [mediaHandlers, ...tables.map((table) => table.mediaHandlers)].flatMap((all) => [...all.values()]),
  };
}
