import { GROUP_ROLES } from './names';
import { oneRow, type Session } from './session';

export interface ControlUser {
  /** As `server_version_num`. */
  readonly version: number;
  /** Quoted where SQL needs it, as is `database`. */
  readonly name: string;
  readonly database: string;
  readonly superuser: boolean;
  readonly createRole: boolean;
  readonly bypassRls: boolean;
  readonly createSchema: boolean;
  /** Whether the logins that it creates can connect, or be allowed to. */
  readonly sharesConnect: boolean;
  /** The group roles that exist and that it may not add members to. */
  readonly foreignGroups: readonly string[];
}

export function describeControlUser(session: Session): Promise<ControlUser> {
  return oneRow<ControlUser>(
    session,
    `select current_setting('server_version_num')::int as version,
            quote_ident(rolname) as name, quote_ident(current_database()) as database,
            rolsuper as superuser, rolcreaterole as "createRole", rolbypassrls as "bypassRls",
            has_database_privilege(current_database(), 'create') as "createSchema",
            has_database_privilege('public', current_database(), 'connect')
              or has_database_privilege(current_database(), 'connect with grant option') as "sharesConnect",
            array(select g.rolname::text from pg_roles g
                  where g.rolname = any($1) and not pg_has_role(g.oid, 'member with admin option')
                  order by 1) as "foreignGroups"
     from pg_roles where rolname = current_user`,
    [Object.values(GROUP_ROLES)],
  );
}

function versionName(version: number): string {
  return `${Math.floor(version / 10_000)}.${version % 10_000}`;
}

/** Everything that keeps Rowgate from working as this user, each with its fix. */
export function unmetRequirements(user: ControlUser): string[] {
  const { name, database } = user;
  if (user.version < 140_000) return [`PostgreSQL 14 or later is needed, and this is ${versionName(user.version)}`];
  if (user.superuser) return [];

  const lacks = (right: string, fix: string): string => `${name} lacks ${right}. Fix: ${fix};`;
  if (user.version < 160_000) {
    return [
      lacks('SUPERUSER, which creating BYPASSRLS roles takes before PostgreSQL 16', `ALTER ROLE ${name} SUPERUSER`),
    ];
  }
  const groups = user.foreignGroups.join(', ');
  return [
    !user.createRole && lacks('CREATEROLE', `ALTER ROLE ${name} CREATEROLE`),
    !user.bypassRls && lacks('BYPASSRLS', `ALTER ROLE ${name} BYPASSRLS`),
    !user.createSchema && lacks('CREATE on the database', `GRANT CREATE ON DATABASE ${database} TO ${name}`),
    !user.sharesConnect &&
      lacks('the right to grant CONNECT', `GRANT CONNECT ON DATABASE ${database} TO ${name} WITH GRANT OPTION`),
    groups !== '' && lacks(`ADMIN on the existing roles ${groups}`, `GRANT ${groups} TO ${name} WITH ADMIN OPTION`),
  ].filter((problem) => problem !== false);
}

const FIRST_SAFE_VERSIONS = [140_014, 150_009, 160_005, 170_001];

export function versionWarning(version: number): string | null {
  const safe = FIRST_SAFE_VERSIONS.find((fixed) => version < fixed && version >= fixed - (fixed % 10_000));
  if (safe === undefined) return null;
  return (
    `PostgreSQL ${versionName(version)} can reuse a plan made under another role's row security (CVE-2024-10976). ` +
    `Upgrade to ${versionName(safe)} or later.`
  );
}

/** Rights of `PUBLIC` that let any project's roles create tables. Only their owner can take them away. */
export async function publicRightsWarnings(session: Session, database: string): Promise<string[]> {
  const open = await oneRow<{ temporary: boolean; schema: boolean | null }>(
    session,
    `select has_database_privilege('public', current_database(), 'temporary') as temporary,
            has_schema_privilege('public', to_regnamespace('public'), 'create') as schema`,
  );
  const warning = (where: string, right: string): string =>
    `Every role can create tables ${where}. As the owner, run: REVOKE ${right} FROM PUBLIC;`;
  return [
    ...(open.temporary ? [warning('that are temporary', `TEMPORARY ON DATABASE ${database}`)] : []),
    ...(open.schema ? [warning('in the schema public', 'CREATE ON SCHEMA public')] : []),
  ];
}
