import { errors } from '@rowgate/errors';
import type { Tenant } from '@engine/caller';
import { physicalSchema } from '@tenancy/control';
import { withOwnNames } from '@tenancy/logical-names';
import { type ParsedSql, parseSql } from './parse';

/** Spares nearly every statement the look-up. */
const NEVER_OWN = /^((pg_catalog|extensions|information_schema|proj_[^.]*)\..*|auth\.(uid|jwt|role|email))$/s;

const EXISTING = `
  select exists (select from pg_class where relname = name and relnamespace = n.oid)
      or exists (select from pg_proc where proname = name and pronamespace = n.oid)
      or exists (select from pg_type where typname = name and typnamespace = n.oid) as found
  from unnest($1::text[], $2::text[]) with ordinality wanted (schema, name, position)
  left join pg_namespace n on nspname = schema order by position`;

/** Lets `public.todos` and `auth.users` mean what they do in a migration. A name that the project lacks stays as it is. */
export async function inOwnSchemas(sql: ParsedSql, { id, pools }: Tenant): Promise<ParsedSql> {
  const statement = sql.statements.length === 1 ? sql.statements[0]?.stmt : undefined;
  if (!statement || !sql.text.includes('.')) return sql;
  const text = await withOwnNames(sql.text, statement, async (names) => {
    if (names.every(({ schema, name }) => NEVER_OWN.test(`${schema}.${name}`))) return [];
    const schemas = names.map(({ schema }) => physicalSchema(id, schema));
    const values = [schemas, names.map(({ name }) => name)];
    const { rows } = await pools.introspection.query<{ found: boolean }>(EXISTING, values).catch((cause: unknown) => {
      throw Object.assign(errors.databaseUnavailable(), { cause });
    });
    return schemas.map((schema, index) => (rows[index]?.found ? schema : undefined));
  });
  return text === sql.text ? sql : parseSql(text);
}
