import { namespaceName } from './fragments';

/** `Extension`s. */
export const EXTENSIONS = `
  select extname as name, ${namespaceName('extnamespace')} as schema, extversion as version
  from pg_extension order by extname`;

/** The names of the extensions whose schema a role may use. $1: the role. */
export const USABLE_EXTENSIONS = `
  select extname as name from pg_extension, pg_roles r
  where r.rolname = $1 and has_schema_privilege(r.oid, extnamespace, 'usage')
  order by extname`;
