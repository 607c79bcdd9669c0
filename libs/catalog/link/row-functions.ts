import type { MediaHandler } from '../model';
import type { Key, RoutineRow, Snapshot } from '../snapshot';
import { append } from './collections';
import type { RelationshipGraph } from './relationship-graph';
import { inputsOf } from './routines';
import type { LinkedTable } from './table';
import type { TypeIndex } from './types';

/** Gives each table what functions of its row add to it: computed fields, relationships and media handlers. */
export function attachRowFunctions(
  snapshot: Snapshot,
  tables: ReadonlyMap<Key, LinkedTable>,
  types: TypeIndex,
  graph: RelationshipGraph,
): void {
  const byTable = new Map<LinkedTable, RoutineRow[]>();
  for (const row of snapshot.routines) {
    const table = tables.get(soleInput(row) ?? '');
    if (table) append(byTable, table, row);
  }

  for (const [table, candidates] of byTable) {
    const rows = inPathOrder(candidates, [table.schema, ...snapshot.extraSearchPath, ...snapshot.schemas]);
    const functions = rows.filter(({ stateType }) => stateType === null);
    const fields = functions
      .filter(({ returnsSet, returns }) => !returnsSet && returns !== 'void')
      .map(({ schema, name, returns }) => ({ schema, name, type: types.get(returns) }));
    table.computedFields = firstOfEach(fields, ({ name }) => name);
    table.mediaHandlers = handlersAmong(rows, types);
    for (const { schema, name, returns, returnsSet, estimatedRows } of functions) {
      const target = tables.get(returns);
      const toOne = !returnsSet || estimatedRows === 1;
      if (target) graph.addComputed(table, { kind: 'computed', target, routine: { schema, name }, toOne });
    }
  }
}

/** The handlers whose aggregate takes any row. */
export function generalHandlers(snapshot: Snapshot, types: TypeIndex): Map<string, MediaHandler> {
  const rows = snapshot.routines.filter((row) => soleInput(row) === 'anyelement');
  return handlersAmong(inPathOrder(rows, [...snapshot.schemas, ...snapshot.extraSearchPath]), types);
}

/** The type of the first argument, when a call needs no other. */
function soleInput(row: RoutineRow): Key | undefined {
  const inputs = inputsOf(row);
  return inputs.length - row.defaults <= 1 ? inputs[0]?.type : undefined;
}

function inPathOrder(rows: readonly RoutineRow[], path: readonly string[]): RoutineRow[] {
  return rows.toSorted((left, right) => path.indexOf(left.schema) - path.indexOf(right.schema));
}

function handlersAmong(rows: readonly RoutineRow[], types: TypeIndex): Map<string, MediaHandler> {
  const handlers = rows.flatMap(({ schema, name, returns, stateType }) => {
    const media = stateType !== null && (types.media(returns) ?? types.media(stateType, returns));
    return media ? [{ ...media, aggregate: { schema, name } }] : [];
  });
  return firstOfEach(handlers, ({ mediaType }) => mediaType);
}

function firstOfEach<Value>(values: readonly Value[], keyOf: (value: Value) => string): Map<string, Value> {
  const found = new Map<string, Value>();
  for (const value of values) if (!found.has(keyOf(value))) found.set(keyOf(value), value);
  return found;
}
