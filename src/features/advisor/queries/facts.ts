import { oneRow, type ProjectRoles, type Session } from '@tenancy/control';
import { type ColumnRow, COLUMNS } from './columns';
import { DEFINER_FUNCTIONS, type DefinerFunctionRow } from './definer-functions';
import { INDEXES, type IndexRow } from './indexes';
import { POLICIES, type PolicyRow } from './policies';
import { type RelationRow, RELATIONS } from './relations';
import { SURROUNDINGS, type SurroundingsRow } from './surroundings';

/** What the catalog says of one project, read anew for each piece of advice. */
export interface Facts extends SurroundingsRow {
  readonly schema: string;
  readonly relations: readonly RelationRow[];
  readonly columns: readonly ColumnRow[];
  readonly indexes: readonly IndexRow[];
  readonly policies: readonly PolicyRow[];
  readonly definerFunctions: readonly DefinerFunctionRow[];
}

// The empty search path makes PostgreSQL qualify the names that it prints, so that they run under any path.
const SETTINGS = `
  set local search_path = '';
  set local quote_all_identifiers = off;
  set local jit = off;
  set local lock_timeout = '1s';
  set local statement_timeout = '30s'`;

export async function readFacts(session: Session, schema: string, roles: ProjectRoles): Promise<Facts> {
  const rows = async <Row extends object>(sql: string, ...more: string[]): Promise<Row[]> =>
    (await session.query<Row>(sql, [schema, ...more])).rows;
  const apiRoles = [roles.anon, roles.authenticated];
  await session.query(SETTINGS);
  return {
    ...(await oneRow<SurroundingsRow>(session, SURROUNDINGS, [schema])),
    schema,
    relations: await rows<RelationRow>(RELATIONS, ...apiRoles),
    columns: await rows<ColumnRow>(COLUMNS),
    indexes: await rows<IndexRow>(INDEXES),
    policies: await rows<PolicyRow>(POLICIES, ...apiRoles),
    definerFunctions: await rows<DefinerFunctionRow>(DEFINER_FUNCTIONS, ...apiRoles),
  };
}
