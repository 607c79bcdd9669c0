import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AuditLog } from '../audit-log';
import { ControlDatabase } from '../control/control-database';
import { newPassword } from '../control/passwords';
import { oneRow, type Session } from '../control/session';
import { insertKey } from '../keys/key-record';
import { newRoleSuffix, schemaOf } from '../names';
import type { NewProject, ProjectChanges } from './project-input';
import { lockProjectSchema, PROJECT_COLUMNS, type ProjectRecord, readProject } from './project-record';
import { type CreatedProject, type ProjectView, viewOf } from './project-view';
import { provision } from './provisioning';
import { deprovision } from './removal';
import { claimSigningKey } from './signing-key-rule';

@Injectable()
export class ProjectsService {
  constructor(
    private readonly database: ControlDatabase,
    private readonly audit: AuditLog,
  ) {}

  /** The record, roles, schema and first keys come to exist together or not at all. */
  async create(input: NewProject): Promise<CreatedProject> {
    const id = input.id ?? randomBytes(6).toString('hex');
    const created = await this.database.transaction(async (session, announce) => {
      const loginPassword = newPassword();
      const project = await insertProject(session, id, input, loginPassword);
      await provision(session, project, loginPassword, this.database.installation);
      const anon = await insertKey(session, id, { role: 'anon' });
      const service = await insertKey(session, id, { role: 'service' });
      await announce({ kind: 'project', projectId: id });
      return { ...viewOf(project), keys: { anon: anon.key, service: service.key } };
    });
    this.audit.record('project.create', id);
    return created;
  }

  async list(): Promise<ProjectView[]> {
    const sql = `select ${PROJECT_COLUMNS} from rowgate.projects p order by id`;
    return (await this.database.lookUp<ProjectRecord>(sql, [])).map(viewOf);
  }

  async get(id: string): Promise<ProjectView> {
    return viewOf(await this.database.transaction((session) => readProject(session, id)));
  }

  /** `settings` are merged into those given before. `jwt` is replaced whole. */
  async update(id: string, changes: ProjectChanges): Promise<ProjectView> {
    const updated = await this.database.transaction(async (session, announce) => {
      const before = await readProject(session, id, 'for no key update');
      const { name, tier, preset, jwt } = { ...before, ...changes };
      const signingKey = jwt && (await claimSigningKey(session, id, jwt));
      await announce({ kind: 'project', projectId: id });
      return oneRow<ProjectRecord>(
        session,
        `update rowgate.projects p
         set name = $2, tier = $3, preset = $4, settings = settings || $5, jwt = $6, signing_key = $7,
             revision = revision + 1
         where id = $1 returning ${PROJECT_COLUMNS}`,
        [id, name, tier, preset, changes.settings ?? {}, jwt, signingKey],
      );
    });
    this.audit.record('project.update', id, { fields: Object.keys(changes) });
    return viewOf(updated);
  }

  async delete(id: string, confirmation: unknown): Promise<void> {
    await this.database.slowTransaction(async (session, announce) => {
      const project = await lockProjectSchema(session, id);
      if (confirmation !== id) throw errors.deletionUnconfirmed(id);
      await deprovision(session, project);
      await session.query('delete from rowgate.projects where id = $1', [id]);
      await announce({ kind: 'project', projectId: id });
      await announce({ kind: 'schema', projectId: id });
    });
    this.audit.record('project.delete', id);
  }
}

async function insertProject(
  session: Session,
  id: string,
  input: NewProject,
  loginPassword: string,
): Promise<ProjectRecord> {
  const { name, tier = 'free', preset = 'default', settings = {}, jwt = null } = input;
  const signingKey = jwt && (await claimSigningKey(session, id, jwt));
  const { rows } = await session.query<ProjectRecord>(
    `insert into rowgate.projects as p (id, name, tier, preset, settings, jwt, signing_key, role_suffix, login_password)
     select $1, $2, $3, $4, $5, $6, $7, $8, $9 where to_regnamespace($10) is null
     on conflict (id) do nothing returning ${PROJECT_COLUMNS}`,
    [id, name, tier, preset, settings, jwt, signingKey, newRoleSuffix(), loginPassword, schemaOf(id)],
  );
  const [project] = rows;
  if (!project) throw errors.projectExists(id);
  return project;
}
