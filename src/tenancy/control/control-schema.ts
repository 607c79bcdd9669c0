import { escapeIdentifier as quote } from 'pg';
import { StartupError } from '@platform/config';
import { oneRow, type Session } from './session';
import { CONTROL_VERSIONS } from './versions';

/** Brings the schema `rowgate` to this release's version. The caller holds the bootstrap lock. */
export async function upgradeControlSchema(session: Session): Promise<void> {
  const version = await installedVersion(session);
  if (version > CONTROL_VERSIONS.length) {
    throw new UnfitDatabaseError([
      `The control schema has version ${version}, and this Rowgate knows ${CONTROL_VERSIONS.length}. Upgrade Rowgate.`,
    ]);
  }
  if (version === CONTROL_VERSIONS.length) return;

  for (const step of CONTROL_VERSIONS.slice(version)) await session.query(step);
  await session.query('update rowgate.version set version = $1', [CONTROL_VERSIONS.length]);
  await revokeDefaultGrants(session, 'rowgate');
}

async function installedVersion(session: Session): Promise<number> {
  const { rows } = await session.query<{ owner: string; ours: boolean; versioned: boolean }>(
    `select nspowner::regrole::text as owner, pg_has_role(nspowner, 'usage') as ours,
            exists (select from pg_class where relnamespace = n.oid and relname = 'version') as versioned
     from pg_namespace n where nspname = 'rowgate'`,
  );
  const [schema] = rows;
  if (!schema) {
    await session.query('create schema rowgate; create table rowgate.version as select 0 as version');
    return 0;
  }
  if (!schema.ours) {
    throw new UnfitDatabaseError([`The schema rowgate belongs to ${schema.owner}. Connect as that user.`]);
  }
  if (!schema.versioned) {
    throw new UnfitDatabaseError(['A schema named rowgate exists that Rowgate did not create. Rename it.']);
  }
  return (await oneRow<{ version: number }>(session, 'select version from rowgate.version')).version;
}

/** The control user's default privileges may have shared the new objects, which hold every project's secrets. */
export async function revokeDefaultGrants(session: Session, schema: string): Promise<void> {
  const { rows } = await session.query<{ grantee: string | null }>(
    `select distinct (select rolname from pg_roles where oid = acl.grantee) as grantee
     from (select nspacl, nspowner from pg_namespace where oid = to_regnamespace($1)
           union all
           select proacl, proowner from pg_proc where pronamespace = to_regnamespace($1)
           union all
           select relacl, relowner from pg_class where relnamespace = to_regnamespace($1)) object (rights, owner),
          aclexplode(object.rights) acl
     where acl.grantee <> object.owner`,
    [schema],
  );
  for (const { grantee } of rows) {
    const role = grantee === null ? 'public' : quote(grantee);
    await session.query(`
      revoke all on schema ${schema} from ${role};
      revoke all on all tables in schema ${schema} from ${role};
      revoke all on all functions in schema ${schema} from ${role};
      revoke all on all sequences in schema ${schema} from ${role}`);
  }
}

/** The database answers, but Rowgate cannot work in it until the operator changes something. */
export class UnfitDatabaseError extends StartupError {
  constructor(readonly problems: readonly string[]) {
    super(['Rowgate cannot use the database in DATABASE_URL:', ...problems].join('\n  '));
  }
}
