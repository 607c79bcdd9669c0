import type { Extension } from './model';
import { EXTENSIONS } from './queries/extensions';
import { FINGERPRINT } from './queries/fingerprint';
import { NAMESPACES } from './queries/namespaces';
import { RELATIONS } from './queries/relations';
import { ROUTINES } from './queries/routines';
import { SCOPE, type ScopeRow } from './queries/scope';
import { SETS_RESPONSE } from './queries/sets-response';
import { TYPES } from './queries/types';
import { VIEW_DEFINITIONS, type ViewDefinitionRow } from './queries/view-definitions';
import type { NamespaceRow, RelationRow, RoutineRow, Selection, Snapshot, TypeRow } from './snapshot';
import type { RunSql } from './transaction';
import { toViewRow } from './views/view-row';

/** The cheap first half of an introspection. */
export interface Survey {
  /** While it stays the same, so does the snapshot. */
  readonly fingerprint: string;
  /** Must run in the transaction that made the survey. */
  readSnapshot(): Promise<Snapshot>;
}

/** Finds the objects behind a selection, inside `inCatalogTransaction`. */
export async function survey(run: RunSql, selection: Selection): Promise<Survey> {
  const { schemas, extraSearchPath } = selection;
  const [scope] = (await run(SCOPE, [schemas, extraSearchPath])) as [ScopeRow];
  const oids = [scope.namespaces, scope.relations, [...scope.routines, ...scope.sources], scope.types];
  const [{ fingerprint }] = (await run(FINGERPRINT, oids)) as [{ fingerprint: string }];
  return {
    fingerprint: JSON.stringify([schemas, extraSearchPath, fingerprint]),
    readSnapshot: () => readSnapshot(run, selection, scope),
  };
}

async function readSnapshot(run: RunSql, { schemas, extraSearchPath }: Selection, scope: ScopeRow): Promise<Snapshot> {
  const [{ setsResponse }] = (await run(SETS_RESPONSE, [scope.sources])) as [{ setsResponse: boolean }];
  return {
    schemas,
    extraSearchPath,
    namespaces: (await run(NAMESPACES, [scope.namespaces])) as NamespaceRow[],
    relations: (await run(RELATIONS, [scope.relations])) as RelationRow[],
    views: ((await run(VIEW_DEFINITIONS, [scope.relations])) as ViewDefinitionRow[]).map(toViewRow),
    routines: (await run(ROUTINES, [scope.routines])) as RoutineRow[],
    types: (await run(TYPES, [scope.types])) as TypeRow[],
    extensions: (await run(EXTENSIONS, [])) as Extension[],
    setsResponse,
  };
}
