import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { escapeIdentifier as quote } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { directRows } from '@platform/database';
import {
  ANNOUNCES_ITSELF,
  EXTENSIONS_SCHEMA,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';
import { NameMap, NOTHING, readNames, rewriteStatement, withLogicalNames } from '@tenancy/logical-names';
import { ensureStandard, installExtension, openTables } from '@tenancy/project-schemas';
import { isConcurrent, plainForm } from './concurrently';
import { asMigrationError } from './failures';
import { assertIsolated } from './isolation-check';
import type { Statement } from './statements';
import { asUnsupported, type Skipped } from './unsupported';
import { isBegin, isCommit } from './vetting';

/** A migration that waits for a table's lock holds up every request behind it. */
const LOCK_TIMEOUT = '30s';

// `DISCARD ALL` cannot run in a transaction, and after it a pooler has given the connection to somebody else.
const CLEAN_SESSION = `
  close all; reset role; reset all; deallocate all; unlisten *; select pg_advisory_unlock_all();
  set local ${ANNOUNCES_ITSELF} = on; discard temp; discard sequences`;

/** A text's own `COMMIT` commits nothing, but it does end the role and the claims of a user that the text has acted as. */
const FORGET_USER = `select set_config('request.jwt.claims', '', true), set_config('request.jwt.claim.sub', '', true)`;

const FORGET_DROPPED = `
  delete from rowgate.published_tables
  where project_id = $1 and relation is not null and not exists (select from pg_class where oid = relation)`;

const SKIP_HINT = 'To leave such statements out, pass --skip-unsupported, or "skipUnsupported": true in the body.';
const NO_FILES =
  'Rowgate serves no files. storage.buckets and storage.objects are plain tables, so that keys and policies on them load.';
const MENTIONS_STORAGE = /\bstorage"?\s*\.\s*"?(buckets|objects)\b/i;

/** What the author should know of a migration that went through. */
export class Report {
  readonly warnings = new Set<string>();
  readonly skipped: Skipped[] = [];
}

export interface RunOptions {
  readonly project: ProjectRecord;
  /** The whole migration. */
  readonly statements: readonly Statement[];
  readonly skipUnsupported: boolean;
  readonly report: Report;
}

/** The settings in which a migration starts, for its transaction or for a whole session. */
export function startingSettings(
  project: ProjectRecord,
  extent: 'local' | 'session',
  lockTimeout = LOCK_TIMEOUT,
): string {
  return `
    set ${extent} role ${quote(rolesOf(project).owner)};
    set ${extent} ${ANNOUNCES_ITSELF} = on;
    set ${extent} search_path = ${quote(schemaOf(project.id))}, ${EXTENSIONS_SCHEMA};
    set ${extent} statement_timeout = 0;
    set ${extent} lock_timeout = '${lockTimeout}'`;
}

/** Runs statements of a migration in the caller's transaction, as the project's owner and under the project's names. */
export class Runner {
  private constructor(
    private readonly session: Session,
    private readonly options: RunOptions,
    private readonly names: NameMap,
    private readonly needsExtensions: boolean,
  ) {}

  static async start(session: Session, options: RunOptions): Promise<Runner> {
    const { project, statements, report } = options;
    const needsExtensions = statements.some(({ text }) => /\bextension\b/i.test(text));
    const names = new NameMap(project, await readNames(session, project, needsExtensions));
    for (const { node } of statements) names.note(node);
    if (project.preset === 'supabase' && statements.some(({ text }) => MENTIONS_STORAGE.test(text))) {
      report.warnings.add(NO_FILES);
    }
    await session.query(startingSettings(project, 'local'));
    return new Runner(session, options, names, needsExtensions);
  }

  async run(statement: Statement): Promise<void> {
    if (isBegin(statement)) return;
    if (isCommit(statement)) return this.asOperator(() => this.session.query(FORGET_USER));
    const { project, skipUnsupported, report } = this.options;
    const unsupported = asUnsupported(this.names, statement);
    if (unsupported && skipUnsupported) {
      report.skipped.push(unsupported);
      return;
    }
    const earlier = report.warnings.size;
    let sent = statement;
    try {
      sent = await this.map(statement);
      if (sent.text !== NOTHING) await this.execute(sent);
    } catch (error) {
      const warned = [...report.warnings].slice(earlier).join(' ');
      throw asMigrationError(error, project, sent, unsupported ? SKIP_HINT : warned || undefined);
    }
  }

  /** The statement with the project's names, once all that they count on exists. */
  async map(statement: Statement): Promise<Statement> {
    const { session, names } = this;
    const { project, report } = this.options;
    const { text, warnings, extensions } = await rewriteStatement(names, statement.text, statement.line);
    for (const warning of warnings) report.warnings.add(warning);
    if (names.needs.size > 0 || extensions.length > 0) {
      await this.asOperator(async () => {
        for (const standard of names.needs) await ensureStandard(session, project, standard);
        for (const extension of extensions) await installExtension(session, extension);
        if (extensions.length > 0 || names.needs.has('everyone')) {
          names.database = await readNames(session, project, this.needsExtensions);
        }
        names.needs.clear();
      });
    }
    return { ...statement, text };
  }

  /** Leaves the session as it was, and judges the state that the statements have left. */
  async finish(): Promise<void> {
    const { session } = this;
    const { project } = this.options;
    const fail = (error: unknown): never => {
      throw asMigrationError(error, project);
    };
    // Deferred triggers must fire now, while the role is still the owner.
    await session.query('set constraints all immediate').catch(fail);
    await session.query(CLEAN_SESSION);
    await assertIsolated(session, project);
    // This is also where a migration fails that has made its transaction read-only.
    await session.query(FORGET_DROPPED, [project.id]).catch(fail);
  }

  async asOperator(work: () => Promise<unknown>): Promise<void> {
    await this.session.query('set local role none');
    await work();
    await this.session.query(`set local role ${quote(rolesOf(this.options.project).owner)}`);
  }

  private async execute(statement: Statement): Promise<void> {
    const { session } = this;
    const { node, text, data } = statement;
    const setting = 'VariableSetStmt' in node ? node.VariableSetStmt : undefined;
    directRows(session, 'nobody');
    if (data !== undefined) {
      await pipeline(Readable.from(data === '' ? [] : [Buffer.from(data)]), session.query(copyFrom(text)));
    } else if (setting?.name === 'session_replication_role') {
      await this.asOperator(() => session.query(text));
    } else {
      await session.query(isConcurrent(statement) ? await plainForm(text) : text);
    }
    // The server's own defaults are not those with which a migration starts.
    if (setting?.kind === 'VAR_RESET_ALL' || (setting?.name === 'search_path' && !setting.args)) {
      await session.query(startingSettings(this.options.project, 'local'));
    }
  }
}

/** Under the preset `supabase`, a new table is open to everybody until it has row security. */
export async function warnOfOpenTables(session: Session, { project, report }: RunOptions): Promise<void> {
  const open = project.preset === 'supabase' ? await openTables(session, project) : [];
  if (open.length === 0) return;
  const list = withLogicalNames(project, open.join(', '));
  report.warnings.add(`These tables have no row security, so callers can reach all their rows: ${list}.`);
}
