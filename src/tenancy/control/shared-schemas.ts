import { EXTENSIONS_SCHEMA } from '../names';
import { oneRow, type Session } from './session';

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
  for (const schema of ['auth', EXTENSIONS_SCHEMA]) {
    await session.query(`create schema if not exists ${schema}`);
    const { open } = await oneRow<{ open: boolean }>(
      session,
      `select has_schema_privilege('public', $1, 'usage') as open`,
      [schema],
    );
    if (!open) await session.query(`grant usage on schema ${schema} to public`);
  }
  for (const { name, type, source } of AUTH_FUNCTIONS) {
    const { missing } = await oneRow<{ missing: boolean }>(session, 'select to_regprocedure($1) is null as missing', [
      `auth.${name}()`,
    ]);
    if (!missing) continue;
    await session.query(`
      create function auth.${name}() returns ${type} language sql stable parallel safe
        return ${setting(source)}::${type};
      grant execute on function auth.${name}() to public`);
  }
}
