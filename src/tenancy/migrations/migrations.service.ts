import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { Invalidation } from '../../query/cache/invalidation';
import { AuditLog } from '../audit-log';
import { ControlDatabase } from '../control/control-database';
import { oneRow } from '../control/session';
import { lockProjectSchema, readProject } from '../projects/project-record';
import { isStorable } from '../stored-text';
import { checksumOf } from './checksum';
import type { NewMigration } from './migration-input';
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
    private readonly database: ControlDatabase,
    private readonly audit: AuditLog,
    private readonly invalidation: Invalidation,
  ) {}

  /** A migration and its record commit together, one migration of a project at a time. */
  async apply(projectId: string, { name, sql }: NewMigration): Promise<MigrationOutcome> {
    const checksum = checksumOf(sql);
    const { outcome, cached } = await this.database.slowTransaction(
      async (session, announce) => {
        const project = await lockProjectSchema(session, projectId);
        const cached = Boolean(project.settings.cache);
        const [earlier] = (await session.query<MigrationView>(`select ${COLUMNS} ${BY_NAME}`, [projectId, name])).rows;
        if (earlier && earlier.checksum !== checksum) throw errors.migrationChanged(name);
        if (earlier) return { outcome: { ...earlier, applied: false }, cached };

        const record = await oneRow<MigrationView>(
          session,
          `insert into rowgate.migrations (project_id, name, checksum, sql) values ($1, $2, $3, $4) returning ${COLUMNS}`,
          [projectId, name, checksum, sql],
        );
        await announce({ kind: 'schema', projectId });
        await runMigration(session, project, sql);
        return { outcome: { ...record, applied: true }, cached };
      },
      { discardConnection: true },
    );
    if (outcome.applied) this.audit.record('migration.apply', projectId, { migration: name });
    // The announcement empties the caches; this waits until it has.
    if (cached) await this.invalidation.everything(projectId);
    return outcome;
  }

  list(projectId: string): Promise<MigrationView[]> {
    return this.database.transaction(async (session) => {
      await readProject(session, projectId);
      const sql = `select ${COLUMNS} from rowgate.migrations where project_id = $1 order by position`;
      return (await session.query<MigrationView>(sql, [projectId])).rows;
    });
  }

  get(projectId: string, name: string): Promise<MigrationView & NewMigration> {
    return this.database.transaction(async (session) => {
      await readProject(session, projectId);
      const sql = `select ${COLUMNS}, sql ${BY_NAME}`;
      const found =
        isStorable(name) && (await session.query<MigrationView & NewMigration>(sql, [projectId, name])).rows[0];
      if (!found) throw errors.migrationNotFound(projectId, name);
      return found;
    });
  }
}
