import { FULL_ACCESS } from '../access';
import { withholdsRows, withholdsSources } from '../visibility';
import type { PlanContext } from './context';

// PostgreSQL's estimates come from statistics of whole tables, and so tell how common a value is in anybody's rows.

/** Whether the statement reads a table with rows that the caller's access keeps from them. A function may read any. */
export function passesWithheldRows({ env: { access, catalog }, relations, callsFunctions }: PlanContext): boolean {
  if (access === FULL_ACCESS) return false;
  return (
    callsFunctions ||
    relations.some(({ table }) => table && (withholdsRows(access, table) || withholdsSources(access, catalog, table)))
  );
}

function passesSecuredRows({ env: { catalog, privileges }, relations, callsFunctions }: PlanContext): boolean {
  if (privileges.bypassesRowSecurity) return false;
  const tables = callsFunctions
    ? [...catalog.schemas.values()].flatMap((schema) => [...schema.tables.values()])
    : relations.map(({ table }) => table);
  return tables.some((table) => table?.readsSecuredRows);
}

/** Whether an estimate for the statement would tell of rows that the access or row security keeps from the caller. */
export const estimatesReveal = (context: PlanContext): boolean =>
  passesSecuredRows(context) || passesWithheldRows(context);
