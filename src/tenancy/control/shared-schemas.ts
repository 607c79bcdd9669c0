import { EXTENSIONS_SCHEMA } from './names';
import type { Session } from './session';

// A setting that was once set locally reads as '' ever after. Each body is one expression, so the planner inlines it.
const setting = (name: string): string => `nullif(pg_catalog.current_setting('${name}', true), '')`;

const AUTH_FUNCTIONS = [
  { name: 'uid', type: 'uuid', source: 'request.jwt.claim.sub' },
  { name: 'role', type: 'text', source: 'request.jwt.claim.role' },
  { name: 'email', type: 'text', source: 'request.jwt.claim.email' },
  { name: 'jwt', type: 'jsonb', source: 'request.jwt.claims' },
];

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
  const { rows: missing } = await session.query<{ name: string }>(
    `select name from unnest($1::text[]) name where to_regprocedure(format('auth.%I()', name)) is null`,
    [AUTH_FUNCTIONS.map(({ name }) => name)],
  );
  for (const { name, type, source } of AUTH_FUNCTIONS) {
    if (!missing.some((row) => row.name === name)) continue;
    await session.query(`
      create function auth.${name}() returns ${type} language sql stable parallel safe
        return ${setting(source)}::${type};
      grant execute on function auth.${name}() to public`);
  }
}
