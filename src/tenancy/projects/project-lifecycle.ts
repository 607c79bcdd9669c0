import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { Log } from '@platform/observability';
import { Clusters } from '@tenancy/clusters';
import {
  type Announce,
  ControlDatabase,
  FeatureTables,
  lockProject,
  newPassword,
  PROJECT_COLUMNS,
  type ProjectRecord,
  readProjectInAnyState,
  type Session,
  withAcceptedPasswords,
} from '@tenancy/control';
import { insertKey } from '@tenancy/keys';
import { insertProject } from './insert-project';
import type { NewProject } from './project-input';
import { type CreatedProject, viewOf } from './project-view';
import { isProvisioned, provision } from './provisioning';
import { deprovision } from './removal';

const THIS_PROJECT = 'id = $1 and role_suffix = $2';

/** A creation that is younger may still be running on another instance. */
const FIND_ABANDONED = `
  select ${PROJECT_COLUMNS} from rowgate.projects p
  where id = $1 and (state = 'deleting' or (state = 'creating' and created_at < now() - interval '1 minute'))`;

/**
 * Makes and removes projects. In the control database each is one transaction. Across two databases the record comes
 * first and goes last, and has keys only while the project is whole, so an interrupted step can be found and rerun.
 * No control connection waits for another cluster.
 */
@Injectable()
export class ProjectLifecycle {
  constructor(
    private readonly control: ControlDatabase,
    private readonly clusters: Clusters,
    private readonly featureTables: FeatureTables,
    private readonly log: Log,
  ) {}

  async create(id: string, input: NewProject): Promise<CreatedProject> {
    const [abandoned] = await this.control.lookUp<ProjectRecord>(FIND_ABANDONED, [id]);
    if (abandoned) await this.discard(abandoned);
    const password = newPassword();
    const { databaseUrl, directUrl = null } = input;
    if (databaseUrl === undefined) {
      return withAcceptedPasswords((form) =>
        this.control.transaction(async (session, announce) => {
          const project = await insertProject(session, id, input, password);
          await provision(session, project, form(password), this.control.installation);
          return activate(session, announce, project);
        }),
      );
    }

    await this.clusters.vet({ databaseUrl, directUrl });
    const host = this.clusters.hostOf({ id, databaseUrl, directUrl });
    // A cluster that is known to be down fails here, before there is a record to take back.
    await host.transaction((session) => lockProject(session, id));
    const project = await this.control.transaction((session) => insertProject(session, id, input, password));
    try {
      await withAcceptedPasswords((form) =>
        host.transaction(async (session) => {
          await lockProject(session, id);
          await provision(session, project, form(password), host.installation);
        }),
      );
      return await this.control.transaction((session, announce) => activate(session, announce, project));
    } catch (error) {
      await this.discard(project).catch((err: unknown) => {
        this.log.error({ err, projectId: id }, 'A project was left unfinished; create or delete it again');
      });
      throw error;
    }
  }

  async delete(project: ProjectRecord): Promise<void> {
    if (project.databaseUrl !== null) return this.deleteRemote(project);
    await this.control.slowTransaction(async (session, announce) => {
      await lockProject(session, project.id);
      const { roleSuffix } = await readProjectInAnyState(session, project.id);
      if (roleSuffix !== project.roleSuffix) throw errors.projectNotFound(project.id);
      await deprovision(session, project, this.featureTables);
      await forget(session, announce, project);
    });
  }

  private async discard(project: ProjectRecord): Promise<void> {
    await this.retire(project);
    await this.deleteRemote(project);
  }

  private async deleteRemote(project: ProjectRecord): Promise<void> {
    await this.clusters.hostOf(project).slowTransaction(async (session) => {
      await lockProject(session, project.id);
      if (await isProvisioned(session, project)) await deprovision(session, project, this.featureTables);
      // After the drop, which may be refused, and before its commit.
      await this.retire(project);
    });
    await this.control.transaction((session, announce) => forget(session, announce, project));
  }

  private retire({ id, roleSuffix }: ProjectRecord): Promise<void> {
    return this.control.transaction(async (session, announce) => {
      const sql = `update rowgate.projects set state = 'deleting' where ${THIS_PROJECT}`;
      if (!(await session.query(sql, [id, roleSuffix])).rowCount) return;
      await session.query('delete from rowgate.keys where project_id = $1', [id]);
      await announce({ kind: 'project', projectId: id });
    });
  }
}

async function activate(session: Session, announce: Announce, project: ProjectRecord): Promise<CreatedProject> {
  const { id, roleSuffix } = project;
  const sql = `update rowgate.projects set state = 'ready' where ${THIS_PROJECT} and state = 'creating'`;
  if (!(await session.query(sql, [id, roleSuffix])).rowCount) throw errors.projectNotFound(id);
  const anon = await insertKey(session, id, { role: 'anon' });
  const service = await insertKey(session, id, { role: 'service' });
  await announce({ kind: 'project', projectId: id });
  return { ...viewOf({ ...project, state: 'ready' }), keys: { anon: anon.key, service: service.key } };
}

async function forget(session: Session, announce: Announce, { id, roleSuffix }: ProjectRecord): Promise<void> {
  await session.query(`delete from rowgate.projects where ${THIS_PROJECT}`, [id, roleSuffix]);
  await announce({ kind: 'project', projectId: id });
  await announce({ kind: 'schema', projectId: id });
}
