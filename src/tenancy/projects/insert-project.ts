import { errors } from '@rowgate/errors';
import { newRoleSuffix, PROJECT_COLUMNS, type ProjectRecord, type Session } from '@tenancy/control';
import type { NewProject } from './project-input';
import { claimSigningKey } from './signing-key-rule';

/** Takes the id for a project that is yet to be provisioned. */
export async function insertProject(
  session: Session,
  id: string,
  input: NewProject,
  loginPassword: string,
): Promise<ProjectRecord> {
  const { name, tier = 'free', preset = 'default', jwt = null } = input;
  // Stored rather than part of the preset, so that a project that was made without it reads dates as it always has.
  const settings = { ...(preset !== 'postgrest' && { dateOrder: 'iso' }), ...input.settings };
  const placement = [input.databaseUrl, input.directUrl, input.replicaUrls ?? []];
  const signingKey = jwt && (await claimSigningKey(session, id, jwt));
  const { rows } = await session.query<ProjectRecord>(
    `insert into rowgate.projects as p (id, name, tier, preset, settings, jwt, signing_key, role_suffix, login_password,
                                        database_url, direct_url, replica_urls, policy, state)
     values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, 'creating')
     on conflict (id) do nothing returning ${PROJECT_COLUMNS}`,
    [id, name, tier, preset, settings, jwt, signingKey, newRoleSuffix(), loginPassword, ...placement, input.policy],
  );
  const [project] = rows;
  if (!project) throw errors.projectExists(id);
  return project;
}
