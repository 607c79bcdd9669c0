import type { Pool } from 'pg';
import type { Options } from '@hosts/postgrest-config';

const MISSING = `
  select 'db-schemas' as setting, name from unnest($1::text[]) as name
  where not exists (select from pg_catalog.pg_namespace where nspname = name)
  union all
  select 'db-anon-role', $2::text
  where $2 is not null and not exists (select from pg_catalog.pg_roles where rolname = $2)`;

/** Only warnings, because a migration may be about to create them. Unsaid, a typing error looks like an empty API. */
export async function missingNames(pool: Pool, options: Options): Promise<string[]> {
  const values = [options['db-schemas'], options['db-anon-role'] ?? null];
  const { rows } = await pool.query<{ setting: string; name: string }>(MISSING, values);
  return rows.map(({ setting, name }) => `${setting} names "${name}", which does not exist in the database`);
}
