import { EXTENSIONS_SCHEMA } from './names';
import type { Session } from './session';
import { userIdSql } from './user-id';

// A setting that was once set locally reads as '' ever after. Each body is one expression, so the planner inlines it.
const setting = (name: string): string => `nullif(pg_catalog.current_setting('${name}', true), '')`;

// A migration or a seed that acts as a user often sets only the claims as a whole.
const CLAIMS = setting('request.jwt.claims');
const USER_ID = `coalesce(
  ${userIdSql(setting('request.jwt.claim.sub'))},
  case when ${CLAIMS} like '%"sub"%' then ${userIdSql(`nullif(${CLAIMS}::json ->> 'sub', '')`)} end)`;

const AUTH_FUNCTIONS = [
  { name: 'uid', type: 'uuid', value: USER_ID },
  { name: 'role', type: 'text', value: setting('request.jwt.claim.role') },
  { name: 'email', type: 'text', value: setting('request.jwt.claim.email') },
  { name: 'jwt', type: 'jsonb', value: setting('request.jwt.claims') },
];

// The first release's auth.uid() only cast the claim. One that Rowgate did not make has another owner or a quoted body.
const MISSING_OR_OUTDATED = `
  select name from unnest($1::text[]) name left join pg_proc p on p.oid = to_regprocedure(format('auth.%I()', name))
  where p.oid is null or (name = 'uid' and pg_has_role(proowner, 'usage') and pg_get_function_sqlbody(p.oid) =
    $$RETURN (NULLIF(current_setting('request.jwt.claim.sub'::text, true), ''::text))::uuid$$)`;

/** Creates what is missing of the schemas that every project may use, and leaves alone what the database had. */
export async function ensureSharedSchemas(session: Session): Promise<void> {
  const { rows: closed } = await session.query<{ schema: string }>(
    `select schema from unnest($1::text[]) schema
     where has_schema_privilege('public', to_regnamespace(schema)::oid, 'usage') is not true`,
    [['auth', EXTENSIONS_SCHEMA]],
  );
  for (const { schema } of closed) {
    await session.query(`create schema if not exists ${schema}; grant usage on schema ${schema} to public`);
  }
  const { rows: missing } = await session.query<{ name: string }>(MISSING_OR_OUTDATED, [
    AUTH_FUNCTIONS.map(({ name }) => name),
  ]);
  for (const { name, type, value } of AUTH_FUNCTIONS) {
    if (!missing.some((row) => row.name === name)) continue;
    await session.query(`
      create or replace function auth.${name}() returns ${type} language sql stable parallel safe
        return ${value}::${type};
      grant execute on function auth.${name}() to public`);
  }
}
