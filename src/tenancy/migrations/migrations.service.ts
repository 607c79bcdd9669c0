import { Injectable } from '@nestjs/common';
import { ApiError, errors } from '@rowgate/errors';
import { isStorable } from '@platform/text';
import { Attachments } from '@engine/query';
import { Clusters } from '@tenancy/clusters';
import { AuditLog, type HostDatabase, lockProject, oneRow, type ProjectRecord, type Session } from '@tenancy/control';
import { isProvisioned, ProjectFactory } from '@tenancy/projects';
import { checksumOf, isEmpty, type NewMigration } from './migration-input';
import { Parts } from './parts';
import { rehearse } from './rehearsal';
import { Report, type RunOptions, warnOfOpenTables } from './runner';
import type { Skipped } from './unsupported';
import { readMigration } from './vetting';

export interface MigrationView {
  readonly name: string;
  readonly checksum: string;
  readonly appliedAt: string;
  /** Only when some statements were left out. */
  readonly skipped?: readonly Skipped[];
}

export interface MigrationOutcome extends MigrationView {
  /** False when it had been applied before. */
  readonly applied: boolean;
  readonly warnings?: readonly string[];
}

/** A migration that a dry run has run. */
export type Rehearsed = Pick<MigrationOutcome, 'name' | 'skipped' | 'warnings'>;

const COLUMNS = 'name, checksum, to_json(applied_at) as "appliedAt", skipped';
const BY_NAME = 'from rowgate.migrations where project_id = $1 and name = $2';
const RECORD = `
  insert into rowgate.migrations (project_id, name, checksum, sql, skipped) values ($1, $2, $3, $4, $5)
  on conflict (project_id, name) do update
    set checksum = $3, sql = $4, skipped = $5, applied_at = default, position = default
  returning ${COLUMNS}`;

const withoutEmpty = <View extends Pick<MigrationView, 'skipped'>>(view: View): View =>
  view.skipped?.length === 0 ? { ...view, skipped: undefined } : view;

const warningsOf = ({ warnings }: Report): Pick<MigrationOutcome, 'warnings'> =>
  warnings.size === 0 ? {} : { warnings: [...warnings] };

/** Takes the project's lock, and gives the migration's record if there is nothing to do. */
async function findApplied(
  session: Session,
  project: ProjectRecord,
  migration: NewMigration,
): Promise<MigrationView | undefined> {
  const { name, sql, repeatable } = migration;
  await lockProject(session, project.id);
  if (!(await isProvisioned(session, project))) throw errors.projectNotFound(project.id);
  const [earlier] = (await session.query<MigrationView>(`select ${COLUMNS} ${BY_NAME}`, [project.id, name])).rows;
  if (earlier?.checksum === checksumOf(sql)) return withoutEmpty(earlier);
  if (earlier && !repeatable) throw errors.migrationChanged(name);
  // Only a new one is refused, because a project may have an empty one on record.
  if (isEmpty(migration)) throw errors.migrationEmpty(name);
  return undefined;
}

async function runOptions(project: ProjectRecord, { sql, skipUnsupported = false }: NewMigration): Promise<RunOptions> {
  return { project, statements: await readMigration(sql), skipUnsupported, report: new Report() };
}

async function record(session: Session, { name, sql }: NewMigration, options: RunOptions): Promise<MigrationOutcome> {
  const { project, report } = options;
  await warnOfOpenTables(session, options);
  const values = [project.id, name, checksumOf(sql), sql, JSON.stringify(report.skipped)];
  return {
    ...withoutEmpty(await oneRow<MigrationView>(session, RECORD, values)),
    applied: true,
    ...warningsOf(report),
  };
}

/** A migration's last part commits together with its record, one part of a project at a time. */
async function applyParts(
  host: HostDatabase,
  project: ProjectRecord,
  migration: NewMigration,
  afterCommit: () => Promise<void>,
): Promise<MigrationOutcome> {
  // It is set in a callback, which the compiler does not follow.
  let parts = undefined as Parts | undefined;
  const next = (): Promise<MigrationOutcome | undefined> =>
    host.slowTransaction(
      async (session, announce) => {
        const earlier = await findApplied(session, project, migration);
        if (earlier) return { ...earlier, applied: false };
        parts ??= new Parts(host, migration.name, await runOptions(project, migration));
        await announce({ kind: 'schema', projectId: project.id });
        return (await parts.advance(session)) ? record(session, migration, parts.options) : undefined;
      },
      { discardConnection: true },
    );
  try {
    for (;;) {
      await parts?.connect();
      const outcome = await next().catch((error: unknown) => {
        if (!parts?.earnsAnother(error)) throw parts?.explain(error) ?? error;
        return undefined;
      });
      await afterCommit();
      if (outcome) return outcome;
    }
  } finally {
    await parts?.disconnect();
  }
}

/** Says which of several migrations an error is about. */
function blame(error: unknown, migration: string): unknown {
  if (!(error instanceof ApiError)) return error;
  const { details } = error.text;
  return error.with({
    details: Array.isArray(details) ? { migration } : { ...(details as object | undefined), migration },
  });
}

@Injectable()
export class MigrationsService {
  constructor(
    private readonly clusters: Clusters,
    private readonly projects: ProjectFactory,
    private readonly audit: AuditLog,
    private readonly attachments: Attachments,
  ) {}

  async apply(projectId: string, migration: NewMigration): Promise<MigrationOutcome> {
    const { project, host } = await this.clusters.locate(projectId);
    const { tenant } = this.projects.from(project);
    const outcome = await applyParts(host, project, migration, async () => {
      await tenant.pools.router?.committed();
      await this.attachments.afterMigration(tenant);
    });
    if (outcome.applied) this.audit.record('migration.apply', projectId, { migration: migration.name });
    return outcome;
  }

  /** Runs those that are pending in one transaction, so that each sees the ones before it, and rolls that back. */
  async rehearse(projectId: string, migrations: readonly NewMigration[]): Promise<Rehearsed[]> {
    const { project, host } = await this.clusters.locate(projectId);
    const rehearsed: Rehearsed[] = [];
    const rehearseOne = async (session: Session, migration: NewMigration): Promise<boolean> => {
      if (await findApplied(session, project, migration)) return true;
      const { name } = migration;
      const options = await runOptions(project, migration);
      const statements = await new Parts(host, name, options).remaining(session);
      const isWhole = await rehearse(session, { ...options, statements });
      rehearsed.push(withoutEmpty({ name, skipped: options.report.skipped, ...warningsOf(options.report) }));
      return isWhole;
    };
    await host.slowTransaction(
      async (session) => {
        for (const migration of migrations) {
          const goesOn = await rehearseOne(session, migration).catch((error: unknown) => {
            throw blame(error, migration.name);
          });
          if (!goesOn) break;
        }
      },
      { discardConnection: true, end: 'rollback' },
    );
    return rehearsed;
  }

  async list(projectId: string): Promise<MigrationView[]> {
    const { host } = await this.clusters.locate(projectId);
    return host.transaction(async (session) => {
      const sql = `select ${COLUMNS} from rowgate.migrations where project_id = $1 order by position`;
      return (await session.query<MigrationView>(sql, [projectId])).rows.map(withoutEmpty);
    });
  }

  async get(projectId: string, name: string): Promise<MigrationView & NewMigration> {
    const { host } = await this.clusters.locate(projectId);
    return host.transaction(async (session) => {
      const sql = `select ${COLUMNS}, sql ${BY_NAME}`;
      const found =
        isStorable(name) && (await session.query<MigrationView & NewMigration>(sql, [projectId, name])).rows[0];
      if (!found) throw errors.migrationNotFound(projectId, name);
      return withoutEmpty(found);
    });
  }
}
