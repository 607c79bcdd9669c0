import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { isStorable } from '@platform/text';
import { Attachments } from '@engine/query';
import { Clusters } from '@tenancy/clusters';
import { AuditLog, lockProject, oneRow } from '@tenancy/control';
import { isProvisioned, ProjectFactory } from '@tenancy/projects';
import { halvesOf } from './halves';
import { checksumOf, isEmpty, type NewMigration } from './migration-input';
import { runMigration } from './runner';

export interface MigrationView {
  readonly name: string;
  readonly checksum: string;
  readonly appliedAt: string;
}

export interface MigrationOutcome extends MigrationView {
  /** False when it had been applied before. */
  readonly applied: boolean;
}

const COLUMNS = 'name, checksum, to_json(applied_at) as "appliedAt"';
const BY_NAME = 'from rowgate.migrations where project_id = $1 and name = $2';

@Injectable()
export class MigrationsService {
  constructor(
    private readonly clusters: Clusters,
    private readonly projects: ProjectFactory,
    private readonly audit: AuditLog,
    private readonly attachments: Attachments,
  ) {}

  /** A migration and its record commit together, one migration of a project at a time. */
  async apply(projectId: string, migration: NewMigration): Promise<MigrationOutcome> {
    const { name, sql } = migration;
    const checksum = checksumOf(sql);
    const { project, host } = await this.clusters.locate(projectId);
    const outcome = await host.slowTransaction(
      async (session, announce) => {
        await lockProject(session, projectId);
        if (!(await isProvisioned(session, project))) throw errors.projectNotFound(projectId);
        const [earlier] = (await session.query<MigrationView>(`select ${COLUMNS} ${BY_NAME}`, [projectId, name])).rows;
        if (earlier && earlier.checksum !== checksum) throw errors.migrationChanged(name);
        if (earlier) return { ...earlier, applied: false };
        // Only a new one is refused, because a project may have an empty one on record.
        if (isEmpty(migration)) throw errors.migrationEmpty(name);
        const { up } = await halvesOf(sql);

        const record = await oneRow<MigrationView>(
          session,
          `insert into rowgate.migrations (project_id, name, checksum, sql) values ($1, $2, $3, $4) returning ${COLUMNS}`,
          [projectId, name, checksum, sql],
        );
        await announce({ kind: 'schema', projectId });
        await runMigration(session, project, up);
        return { ...record, applied: true };
      },
      { discardConnection: true },
    );
    const { tenant } = this.projects.from(project);
    await tenant.pools.router?.committed();
    if (outcome.applied) this.audit.record('migration.apply', projectId, { migration: name });
    await this.attachments.afterMigration(tenant);
    return outcome;
  }

  async list(projectId: string): Promise<MigrationView[]> {
    const { host } = await this.clusters.locate(projectId);
    return host.transaction(async (session) => {
      const sql = `select ${COLUMNS} from rowgate.migrations where project_id = $1 order by position`;
      return (await session.query<MigrationView>(sql, [projectId])).rows;
    });
  }

  async get(projectId: string, name: string): Promise<MigrationView & NewMigration> {
    const { host } = await this.clusters.locate(projectId);
    return host.transaction(async (session) => {
      const sql = `select ${COLUMNS}, sql ${BY_NAME}`;
      const found =
        isStorable(name) && (await session.query<MigrationView & NewMigration>(sql, [projectId, name])).rows[0];
      if (!found) throw errors.migrationNotFound(projectId, name);
      return found;
    });
  }
}
