import { escapeIdentifier as quote } from 'pg';
import { UnfitDatabaseError, upgradeControlSchema } from './control-schema';
import { ensureDdlTrigger } from './ddl-trigger';
import { newRoleSuffix, ROLE_PREFIX } from './names';
import { describeControlUser, publicRightsWarnings, unmetRequirements, versionWarning } from './rights';
import { createLogin, ensureGroupRoles, newPassword, type PasswordForm } from './roles';
import { attempt, lock, type Session } from './session';
import { ensureSharedSchemas } from './shared-schemas';

/** The roles that all projects of one database have in common. */
export interface Installation {
  /** The shared pool's login. It has no rights until it switches to a project's role. */
  readonly authenticator: string;
  readonly authenticatorPassword: string;
  /** Holds the projects' owner roles, so that migrations may use temporary tables. */
  readonly ownersRole: string;
}

const NO_DDL_TRIGGER =
  "The database user may not create event triggers. After DDL outside a migration, run: NOTIFY pgrst, 'reload schema';";

/** Makes a database ready for projects, in the caller's transaction. The work does not grow with their number. */
export async function bootstrap(
  session: Session,
  form: PasswordForm,
): Promise<{ installation: Installation; warnings: string[] }> {
  await lock(session, 'bootstrap');
  const user = await describeControlUser(session);
  const unmet = unmetRequirements(user);
  if (unmet.length > 0) throw new UnfitDatabaseError(unmet);

  await ensureGroupRoles(session);
  await upgradeControlSchema(session);
  await ensureSharedSchemas(session);
  const installation = (await readInstallation(session)) ?? (await install(session, user.database, form));
  const warnings = [
    versionWarning(user.version),
    (await ensureDdlTrigger(session)) ? null : NO_DDL_TRIGGER,
    ...(await publicRightsWarnings(session, user.database)),
  ];
  return { installation, warnings: warnings.filter((warning) => warning !== null) };
}

async function readInstallation(session: Session): Promise<Installation | undefined> {
  const { rows } = await session.query<Installation>(
    `select authenticator, authenticator_password as "authenticatorPassword", owners_role as "ownersRole"
     from rowgate.installation`,
  );
  return rows[0];
}

async function install(session: Session, quotedDatabase: string, form: PasswordForm): Promise<Installation> {
  const suffix = newRoleSuffix();
  const authenticator = `${ROLE_PREFIX}authenticator_${suffix}`;
  const ownersRole = `${ROLE_PREFIX}owners_${suffix}`;
  const authenticatorPassword = newPassword();

  await createLogin(session, authenticator, form(authenticatorPassword), 'noinherit');
  // A temporary table outlives its request on a pooled connection, and would shadow the next project's table.
  // Where the control user does not own the database these statements change nothing, and start-up warns.
  await session.query(`
    create role ${quote(ownersRole)} nologin;
    grant temporary on database ${quotedDatabase} to ${quote(ownersRole)};
    revoke temporary on database ${quotedDatabase} from public`);
  await attempt(session, 'revoke create on schema public from public', ['3F000', '42501']);
  await session.query(
    'insert into rowgate.installation (authenticator, authenticator_password, owners_role) values ($1, $2, $3)',
    [authenticator, authenticatorPassword, ownersRole],
  );
  return { authenticator, authenticatorPassword, ownersRole };
}
