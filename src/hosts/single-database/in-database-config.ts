import { randomUUID } from 'node:crypto';
import type { Pool, PoolClient } from 'pg';
import { callSql, type FunctionName } from '@platform/database';
import type { DatabaseSettings } from '@engine/caller';
import { type Assignment, OPTION_NAMES, type Options, parseFunctionName } from '@hosts/postgrest-config';

const PREFIX = 'pgrst.';

/** What `ALTER ROLE` and `ALTER DATABASE` set for this database. The most specific comes last. */
const STORED_SETTINGS = `
  select setrole, split_part(entry, '=', 1) as name, substr(entry, strpos(entry, '=') + 1) as value,
    (setrole <> 0)::int * 2 + (setdatabase <> 0)::int as precedence
  from pg_catalog.pg_db_role_setting, unnest(setconfig) as entry
  where setdatabase in (0, (select oid from pg_catalog.pg_database where datname = current_database()))`;

// From the catalog, because a pooled session keeps the values that it had at login.
const LOGIN_SETTINGS = `
  select lower(name) as name, value from (${STORED_SETTINGS}) stored
  where setrole in (0, (select oid from pg_catalog.pg_roles where rolname = session_user))
    and starts_with(lower(name), $1)
  order by precedence`;

const CURRENT_SETTINGS = `select name, current_setting(name, true) as value from unnest($1::text[]) as name`;

/** A setting that the login may not set would fail each of the role's requests, so it is left out. */
const roleSettingsQuery = (maySetPrivileged: string): string => `
  select rolname as role, stored.name, value from (${STORED_SETTINGS}) stored
  join pg_catalog.pg_roles on pg_roles.oid = setrole
  left join pg_catalog.pg_settings known on lower(known.name) = lower(stored.name)
  where pg_has_role(session_user, setrole, 'member') and not starts_with(lower(stored.name), $1)
    and case when known.name is null then strpos(stored.name, '.') > 0
      else context = 'user' or (context = 'superuser' and ${maySetPrivileged}) end
  order by precedence`;

interface SettingRow {
  readonly name: string;
  readonly value: string;
}

/** The `pgrst.*` settings, without their prefix: the login's own, then those that `db-pre-config` sets. */
export async function readInDatabaseConfig(pool: Pool, options: Options): Promise<Assignment[]> {
  if (!options['db-config']) return [];
  const stored = (await pool.query<SettingRow>(LOGIN_SETTINGS, [PREFIX])).rows;
  const storedName = stored.findLast(({ name }) => name === `${PREFIX}db_pre_config`)?.value;
  const preConfig = storedName ? parseFunctionName(storedName) : options['db-pre-config'];
  const set = preConfig === undefined ? [] : await inTransaction(pool, (client) => runPreConfig(client, preConfig));
  return [...stored, ...set].map(({ name, value }) => [name.slice(PREFIX.length), value]);
}

export async function readRoleSettings(pool: Pool): Promise<Map<string, DatabaseSettings>> {
  const version = await pool.query(`select where current_setting('server_version_num')::int >= 150000`);
  const maySetPrivileged =
    version.rowCount === 1 ? `has_parameter_privilege(stored.name, 'set')` : `current_setting('is_superuser')::bool`;
  const { rows } = await pool.query<SettingRow & { role: string }>(roleSettingsQuery(maySetPrivileged), [PREFIX]);
  const byRole = new Map<string, DatabaseSettings>();
  for (const { role, name, value } of rows) byRole.set(role, { ...byRole.get(role), [name]: value });
  return byRole;
}

async function runPreConfig(client: PoolClient, preConfig: FunctionName): Promise<SettingRow[]> {
  // PostgreSQL lists no custom settings, so each is asked for by name. A marker tells "set to empty" from "not set".
  const names = OPTION_NAMES.map((option) => PREFIX + option.replaceAll('-', '_'));
  const untouched = randomUUID();
  await client.query('select set_config(name, $2, true) from unnest($1::text[]) as name', [names, untouched]);
  await client.query(callSql(preConfig));
  const { rows } = await client.query<SettingRow>(CURRENT_SETTINGS, [names]);
  return rows.filter(({ value }) => value !== untouched);
}

/** Rolls back, so that no secret stays behind in a session that will serve requests. */
async function inTransaction<Result>(pool: Pool, work: (client: PoolClient) => Promise<Result>): Promise<Result> {
  const client = await pool.connect();
  try {
    await client.query('begin');
    const result = await work(client);
    await client.query('rollback');
    client.release();
    return result;
  } catch (error) {
    client.release(true);
    throw error;
  }
}
