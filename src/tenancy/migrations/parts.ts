import { ApiError, errors } from '@rowgate/errors';
import { hasSqlState, type HostDatabase, schemaOf, type Session } from '@tenancy/control';
import { CONCURRENT_WAIT, refuseLargeTable, runConcurrently, runningAlone } from './concurrently';
import { DirectSession } from './direct-session';
import { asMigrationError } from './failures';
import { checksumOf } from './migration-input';
import { Runner, type RunOptions, startingSettings } from './runner';
import type { Statement } from './statements';
import type { Skipped } from './unsupported';
import { addsEnumValue, isCommit } from './vetting';

/** An enum's value that is used before its commit, and a table that is altered while it has deferred triggers. */
const WANTS_COMMIT = new Set(['55P04', '55006']);
const ALREADY_DONE = ['42P07', '42704'];

const ofMigration = 'where project_id = $1 and name = $2';
const READ = `select done, checksum, skipped, in_doubt as "inDoubt" from rowgate.unfinished_migrations ${ofMigration}`;
const FORGET = `delete from rowgate.unfinished_migrations ${ofMigration}`;
const WRITE = `
  insert into rowgate.unfinished_migrations values ($1, $2, $3, $4, $5, $6) on conflict (project_id, name)
  do update set done = $3, checksum = $4, skipped = $5, in_doubt = $6`;

interface Progress {
  /** How many statements have committed. */
  readonly done: number;
  readonly checksum: string;
  readonly skipped: readonly Skipped[];
  /** The next one was sent outside a transaction, and nobody saw how it ended. */
  readonly inDoubt: boolean;
}

const mayCommitAfter = (statement: Statement): boolean => addsEnumValue(statement) || isCommit(statement);
const isSetting = ({ node }: Statement): boolean =>
  'VariableSetStmt' in node && node.VariableSetStmt.kind !== 'VAR_SET_MULTI';

/**
 * Takes a migration through the transactions that it needs, which for most is one. Each commits with the count of the
 * statements so far, so that after a failure or a crash the migration goes on from there.
 */
export class Parts {
  private readonly alone: ReadonlySet<Statement>;
  /** It has shown that it cannot do without the commits that it implies. */
  private commitsEarly = false;
  private done = 0;
  /** For the next statement that runs alone. It connects between two parts, while no other connection is held. */
  private direct: DirectSession | 'wanted' | undefined;

  constructor(
    private readonly host: HostDatabase,
    private readonly name: string,
    readonly options: RunOptions,
  ) {
    this.alone = runningAlone(options.statements);
  }

  /** Comes before each part's transaction. */
  async connect(): Promise<void> {
    if (this.direct === 'wanted') this.direct = await DirectSession.open(this.host);
  }

  async disconnect(): Promise<void> {
    const { direct } = this;
    this.direct = undefined;
    if (typeof direct === 'object') await direct.client.end();
  }

  /** Runs the next part in the caller's transaction, which holds the project's lock. True once nothing is left. */
  async advance(session: Session): Promise<boolean> {
    const { statements, report } = this.options;
    const progress = await this.readProgress(session);
    const first = statements[this.done];
    if (first && this.alone.has(first) && typeof this.direct !== 'object') {
      this.direct = 'wanted';
      return false;
    }
    report.skipped.splice(0, Infinity, ...(progress?.skipped ?? []));

    const runner = await Runner.start(session, this.options);
    const settings = statements.slice(0, this.done).filter(isSetting);
    for (const setting of settings) await runner.run(setting);
    let end = this.done;
    if (first && this.alone.has(first)) {
      await this.runAlone(session, runner, first, settings, progress?.inDoubt ?? false);
      end++;
    } else {
      for (const statement of statements.slice(end)) {
        if (this.alone.has(statement)) break;
        await runner.run(statement);
        end++;
        if (this.commitsEarly && mayCommitAfter(statement)) break;
      }
    }
    await runner.finish();
    if (end < statements.length) await this.record(session, end, false);
    else if (progress !== undefined || this.alone.size > 0) await session.query(FORGET, this.key);
    return end >= statements.length;
  }

  /** The statements that have yet to run, after the settings that they count on. */
  async remaining(session: Session): Promise<Statement[]> {
    await this.readProgress(session);
    return this.options.statements.filter((statement, index) => index >= this.done || isSetting(statement));
  }

  /** Whether the part that failed like this should run again, with a commit after each value that an enum gains. */
  earnsAnother(error: unknown): boolean {
    if (this.commitsEarly || !(error instanceof ApiError) || !WANTS_COMMIT.has(error.code)) return false;
    return (this.commitsEarly = this.options.statements.slice(this.done).some(mayCommitAfter));
  }

  /** Tells of what stays applied. */
  explain(error: unknown): unknown {
    const next = this.options.statements[this.done];
    if (this.done === 0 || !next || !(error instanceof ApiError) || error.status !== 400) return error;
    const own = error.text.hint?.startsWith('Nothing was applied') ? '' : `${error.text.hint ?? ''} `;
    const kept = `The statements before line ${next.line} had to commit, and stay applied.`;
    return error.with({ hint: `${own}${kept} Send the migration again to go on from there.`.trimStart() });
  }

  private get key(): string[] {
    return [this.options.project.id, this.name];
  }

  private async readProgress(session: Session): Promise<Progress | undefined> {
    const [progress] = (await session.query<Progress>(READ, this.key)).rows;
    this.done = progress?.done ?? 0;
    if (progress && progress.checksum !== this.checksumUpTo(this.done)) {
      throw errors.migrationPartChanged(this.name, this.done);
    }
    return progress;
  }

  private checksumUpTo(end: number): string {
    return checksumOf(
      this.options.statements
        .slice(0, end)
        .map(({ text, data = '' }) => text + data)
        .join(';'),
    );
  }

  private async record(session: Session, done: number, inDoubt: boolean): Promise<void> {
    const skipped = JSON.stringify(this.options.report.skipped);
    await session.query(WRITE, [...this.key, done, this.checksumUpTo(done), skipped, inDoubt]);
  }

  /** It runs on a connection of its own, while the caller's transaction does nothing but hold the lock. */
  private async runAlone(
    session: Session,
    runner: Runner,
    statement: Statement,
    settings: readonly Statement[],
    inDoubt: boolean,
  ): Promise<void> {
    const { project } = this.options;
    const mapped = await runner.map(statement);
    const client = typeof this.direct === 'object' && (await this.direct.clientBeside(session));
    try {
      if (!client) {
        await refuseLargeTable(session, mapped.text, statement.line);
        await runner.run(statement);
        return;
      }
      const texts = [startingSettings(project, 'session', CONCURRENT_WAIT)];
      for (const setting of settings.filter(holdsForSession)) texts.push((await runner.map(setting)).text);
      // This also ends the snapshot that the last statement may have kept, for which the index would wait.
      await session.query('set local idle_in_transaction_session_timeout = 0');
      await this.record(client, this.done, true);
      await client.query(texts.join('\n;'));
      await runConcurrently(client, schemaOf(project.id), mapped).catch(async (error: unknown) => {
        if (inDoubt && hasSqlState(error, ...ALREADY_DONE)) return;
        await client.query('reset role');
        // The clean-up after a drop that failed may have finished it.
        await this.record(client, this.done, 'DropStmt' in statement.node && !hasSqlState(error, ...ALREADY_DONE));
        throw error;
      });
    } catch (error) {
      throw asMigrationError(error, project, mapped);
    } finally {
      await this.disconnect();
    }
  }
}

const holdsForSession = ({ node }: Statement): boolean =>
  'VariableSetStmt' in node &&
  node.VariableSetStmt.kind === 'VAR_SET_VALUE' &&
  node.VariableSetStmt.name !== 'session_replication_role';
