import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { refuseUnfitAlgorithm } from '@engine/auth';
import { Clusters } from '@tenancy/clusters';
import {
  AuditLog,
  ControlDatabase,
  lockProject,
  oneRow,
  PROJECT_COLUMNS,
  type ProjectRecord,
  readProjectInAnyState,
} from '@tenancy/control';
import { NameCheck, type Warned } from '@tenancy/name-check';
import { startAsSupabase } from '@tenancy/project-schemas';
import { Policies } from './policies';
import { ProjectFactory } from './project-factory';
import type { NewProject, ProjectChanges } from './project-input';
import { ProjectLifecycle } from './project-lifecycle';
import { type CreatedProject, type ProjectView, viewOf } from './project-view';
import { isProvisioned } from './provisioning';
import { claimSigningKey } from './signing-key-rule';

@Injectable()
export class ProjectsService {
  constructor(
    private readonly database: ControlDatabase,
    private readonly clusters: Clusters,
    private readonly lifecycle: ProjectLifecycle,
    private readonly audit: AuditLog,
    private readonly factory: ProjectFactory,
    private readonly policies: Policies,
    private readonly names: NameCheck,
  ) {}

  /** The record, roles, schema and first keys come to exist together or not at all. */
  async create(input: NewProject): Promise<Warned<CreatedProject>> {
    const id = input.id ?? randomBytes(6).toString('hex');
    if (input.directUrl && !input.databaseUrl) throw errors.databaseUnfit(['A directUrl needs a databaseUrl.']);
    // There is no schema yet to check its names against.
    if (input.policy) this.policies.parse(input.policy);
    if (input.jwt) refuseUnfitAlgorithm(input.jwt);
    const created = await this.lifecycle.create(id, input);
    this.audit.record('project.create', id);
    return { ...created, ...(await this.names.ofSettings(id, input.settings)) };
  }

  async list(): Promise<ProjectView[]> {
    const sql = `select ${PROJECT_COLUMNS} from rowgate.projects p order by id`;
    return (await this.database.lookUp<ProjectRecord>(sql, [])).map(viewOf);
  }

  async get(id: string): Promise<ProjectView> {
    return viewOf(await this.read(id));
  }

  /** `settings` are merged into those given before. `jwt` and `policy` are replaced whole. */
  async update(id: string, changes: ProjectChanges): Promise<Warned<ProjectView>> {
    if (changes.jwt) refuseUnfitAlgorithm(changes.jwt);
    if (changes.databaseUrl ?? changes.directUrl) await this.checkAddress(await this.read(id), changes);
    if (changes.policy) await this.policies.check(changes.policy, this.factory.from(await this.read(id)));
    if (changes.preset === 'supabase') await this.furnishAsSupabase(await this.read(id));
    const updated = await this.database.transaction(async (session, announce) => {
      const before = await readProjectInAnyState(session, id, 'for no key update');
      const { name, tier, preset, jwt, databaseUrl, directUrl, replicaUrls, policy } = { ...before, ...changes };
      const signingKey = jwt && (await claimSigningKey(session, id, jwt));
      await announce({ kind: 'project', projectId: id });
      return oneRow<ProjectRecord>(
        session,
        `update rowgate.projects p
         set name = $2, tier = $3, preset = $4, settings = settings || $5, jwt = $6, signing_key = $7,
             database_url = $8, direct_url = $9, replica_urls = $10, policy = $11, revision = revision + 1
         where id = $1 returning ${PROJECT_COLUMNS}`,
        [id, name, tier, preset, changes.settings ?? {}, jwt, signingKey, databaseUrl, directUrl, replicaUrls, policy],
      );
    });
    this.audit.record('project.update', id, { fields: Object.keys(changes) });
    return { ...viewOf(updated), ...(await this.names.ofSettings(id, changes.settings)) };
  }

  async delete(id: string, confirmation: unknown): Promise<void> {
    const project = await this.read(id);
    if (confirmation !== id) throw errors.deletionUnconfirmed(id);
    await this.lifecycle.delete(project);
    this.audit.record('project.delete', id);
  }

  private read(id: string): Promise<ProjectRecord> {
    return this.database.transaction((session) => readProjectInAnyState(session, id));
  }

  private async furnishAsSupabase(project: ProjectRecord): Promise<void> {
    if (project.preset === 'supabase') return;
    await this.clusters.hostOf(project).slowTransaction(async (session, announce) => {
      await lockProject(session, project.id);
      if (!(await isProvisioned(session, project))) throw errors.projectNotFound(project.id);
      await startAsSupabase(session, project);
      await announce({ kind: 'schema', projectId: project.id });
    });
  }

  /** A new URL may bring a new password or host, but it moves no data. */
  private async checkAddress(project: ProjectRecord, changes: ProjectChanges): Promise<void> {
    if (project.databaseUrl === null) throw errors.databaseUnfit(['A project cannot leave the main database.']);
    const { databaseUrl = project.databaseUrl, directUrl = project.directUrl } = changes;
    await this.clusters.vet({ databaseUrl, directUrl });
    const host = this.clusters.hostOf({ id: project.id, databaseUrl, directUrl });
    if (project.state === 'ready' && !(await host.transaction((session) => isProvisioned(session, project)))) {
      throw errors.databaseUnfit(["It does not hold this project's schema and roles."]);
    }
  }
}
