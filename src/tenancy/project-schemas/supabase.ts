import { errors } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import {
  effectiveSettings,
  everyoneOf,
  GROUP_ROLES,
  physicalSchema,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';
import { installExtension, MisplacedExtensionError } from './extensions';
import { ensureStandard } from './standard-objects';

const AVAILABLE_EXTENSIONS = `select name as extname from pg_available_extensions where name in ('pgcrypto', 'uuid-ossp')`;

/** Gives a project what a new Supabase database has. What the project holds already stays as it is. */
export async function startAsSupabase(session: Session, project: ProjectRecord): Promise<void> {
  for (const { extname } of (await session.query<{ extname: string }>(AVAILABLE_EXTENSIONS)).rows) {
    await installExtension(session, { extname }).catch((error: unknown) => {
      if (!(error instanceof MisplacedExtensionError)) throw error;
      throw errors.databaseUnfit([`The preset needs it, but ${error.message}. ${error.cure}`]);
    });
  }
  for (const standard of ['everyone', 'auth.users', 'storage.objects'] as const) {
    await ensureStandard(session, project, standard);
  }
  const defaults = `alter default privileges for role ${quote(rolesOf(project).owner)}`;
  const inPublic = `${defaults} in schema ${quote(schemaOf(project.id))}`;
  const groups = Object.values(GROUP_ROLES).join(', ');
  await session.query(`
    ${defaults} grant execute on functions to ${quote(everyoneOf(project))};
    ${inPublic} grant all on tables to ${groups};
    ${inPublic} grant all on sequences to ${groups};
    ${inPublic} grant all on functions to ${groups}`);
}

const OPEN_TABLES = `
  select case when n.oid = to_regnamespace(quote_ident($3)) then '' else quote_ident(nspname) || '.' end
         || quote_ident(relname) as name
  from pg_namespace n
  join pg_depend on refclassid = 'pg_namespace'::regclass and refobjid = n.oid and classid = 'pg_class'::regclass
  join pg_class c on c.oid = objid
  where nspname = any ($1) and relkind in ('r', 'p') and not relrowsecurity and exists (
    select from unnest($2::name[]) api
    where has_schema_privilege(api, n.oid, 'usage')
      and (has_any_column_privilege(api, c.oid, 'select, insert, update') or has_table_privilege(api, c.oid, 'delete')))
  order by 1`;

/** The tables that anonymous callers or users can reach through the API, and that have no row security. */
export async function openTables(session: Session, project: ProjectRecord): Promise<string[]> {
  const { anon, authenticated } = rolesOf(project);
  const served = ['public', ...effectiveSettings(project).schemas].map((name) => physicalSchema(project.id, name));
  const values = [served, [anon, authenticated], schemaOf(project.id)];
  return (await session.query<{ name: string }>(OPEN_TABLES, values)).rows.map(({ name }) => name);
}
