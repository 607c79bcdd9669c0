import { digest } from '../digest';
import type { Catalog, Routine, Schema, Table } from '../model';
import type { Key, Snapshot } from '../snapshot';
import { Lineage } from '../views/lineage';
import { append } from './collections';
import { linkForeignKeys } from './foreign-keys';
import { RelationshipGraph } from './relationship-graph';
import { linkRoutine } from './routines';
import { attachRowFunctions, generalHandlers } from './row-functions';
import { LinkedTable } from './table';
import { TypeIndex } from './types';

/** Turns a snapshot's rows into the objects that the planner walks. */
export function linkCatalog(snapshot: Snapshot): Catalog {
  const types = new TypeIndex(snapshot.types);
  const lineage = new Lineage(snapshot);
  const graph = new RelationshipGraph();
  const exposed = snapshot.relations.filter((row) => snapshot.schemas.includes(row.schema) && !row.partition);
  const tables = new Map(exposed.map((row) => [row.key, new LinkedTable(row, types, lineage, graph)]));

  for (const link of linkForeignKeys(snapshot.relations, tables, lineage)) graph.addKey(link);
  attachRowFunctions(snapshot, tables, types, graph);

  return {
    version: digest(snapshot),
    schemas: new Map(snapshot.schemas.map((name) => [name, linkSchema(name, snapshot, tables, types)])),
    castableTypes: new Map(snapshot.namespaces.map(({ name, castableTypes }) => [name, new Set(castableTypes)])),
    extensions: new Map(snapshot.extensions.map((extension) => [extension.name, extension])),
    mediaHandlers: generalHandlers(snapshot, types),
    setsResponse: snapshot.setsResponse,
  };
}

/** A schema that does not exist is empty. */
function linkSchema(name: string, snapshot: Snapshot, tables: ReadonlyMap<Key, Table>, types: TypeIndex): Schema {
  const routines = new Map<string, Routine[]>();
  for (const row of snapshot.routines) {
    if (row.schema === name && row.stateType === null) append(routines, row.name, linkRoutine(row, types, tables));
  }
  const own = [...tables.values()].filter(({ schema }) => schema === name);
  return {
    name,
    comment: snapshot.namespaces.find((namespace) => namespace.name === name)?.comment ?? null,
    tables: new Map(own.map((table) => [table.name, table])),
    routines,
    types: types.declaredIn(name),
  };
}
