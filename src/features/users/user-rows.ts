import { Injectable } from '@nestjs/common';
import { type Json, jsonText } from '@rowgate/ast';
import { ApiError } from '@rowgate/errors';
import { escapeIdentifier as quote } from 'pg';
import type { BatchedTransaction, BoundStatement } from '@platform/database';
import { Metrics } from '@platform/observability';
import { CallerResolver, type QueryContext } from '@engine/caller';
import { Engine, ISOLATION_SETTING, toApiError } from '@engine/query';
import { GROUP_ROLES, physicalSchema, schemaOf } from '@tenancy/control';
import type { Profile } from './profile';

/** The columns of a project's `auth.users`. */
export type Columns = ReadonlySet<string>;

// A table that the application defines for a login of its own asks for more than a token tells, and is left alone.
const COLUMNS = `
  select attname, attname = 'id' and atttypid = 'uuid'::regtype,
         attnotnull and not atthasdef and attidentity = '' and attname not in ('id', 'email')
  from pg_attribute join pg_class c on c.oid = attrelid join pg_namespace n on n.oid = relnamespace
  where nspname = $1 and relname = 'users' and relkind in ('r', 'p') and attnum > 0 and not attisdropped`;

const LOCK = 'select pg_advisory_xact_lock(hashtextextended($1, 0))';
const SIGNED_IN = 'last_sign_in_at';

/** The statements for one user's row. Its values go as one JSON object, which PostgreSQL reads by the table's types. */
class RowStatements {
  private readonly table: string;
  private readonly given: string;
  private readonly values: Map<string, Json>;
  private readonly claimed: string[];

  constructor(
    projectId: string,
    private readonly columns: Columns,
    { id, row, issuedAt }: Profile,
  ) {
    this.table = `${quote(physicalSchema(projectId, 'auth'))}.users`;
    this.given = `json_populate_record(null::${this.table}, $1) given`;
    const role = GROUP_ROLES.authenticated;
    const times = { [SIGNED_IN]: new Date(issuedAt * 1000).toISOString(), updated_at: 'now' };
    this.values = new Map([...row, ...Object.entries({ id, role, aud: role, ...times })]);
    this.claimed = this.present(row.keys());
  }

  /** No row if the user has none, and otherwise whether theirs is to be updated. */
  get isStale(): BoundStatement {
    const differs = this.claimed.map((name) => `to_jsonb(u.${name}) is distinct from to_jsonb(given.${name})`);
    const isLater = this.columns.has(SIGNED_IN) ? `(given.${SIGNED_IN} < u.${SIGNED_IN}) is not true` : 'true';
    const stale = `(${differs.join(' or ') || 'false'}) and ${isLater}`;
    return this.bound(`select ${stale} from ${this.given} join ${this.table} u on u.id = given.id`);
  }

  get insert(): BoundStatement {
    const names = this.present(this.values.keys()).join(', ');
    return this.bound(`insert into ${this.table} (${names}) select ${names} from ${this.given}`);
  }

  get update(): BoundStatement {
    const changes = [...this.claimed, ...this.present([SIGNED_IN, 'updated_at'])].map(
      (name) => `${name} = given.${name}`,
    );
    return this.bound(`update ${this.table} u set ${changes.join(', ')} from ${this.given} where u.id = given.id`);
  }

  private present(names: Iterable<string>): string[] {
    return [...names].filter((name) => this.columns.has(name));
  }

  private bound(text: string): BoundStatement {
    return { text, values: [jsonText(this.values)] };
  }
}

/** Reads and writes `auth.users` with the service role and no claims, which is what a "new user" trigger expects. */
@Injectable()
export class UserRows {
  private written = 0;

  constructor(
    private readonly engine: Engine,
    private readonly callers: CallerResolver,
    metrics: Metrics,
  ) {
    metrics.counter('users_written_total', 'Rows of auth.users that a token created or updated.', () => this.written);
  }

  /** Undefined if the project has no table to keep users in. */
  async columnsOf(context: QueryContext): Promise<Columns | undefined> {
    const statement = { text: COLUMNS, values: [physicalSchema(context.caller.tenant.id, 'auth')] };
    const [rows = []] = await this.run(context, true, (transaction) => transaction.finish([statement]));
    const isFit = rows.some(([, isId]) => isId === 't') && rows.every(([, , isRequired]) => isRequired !== 't');
    return isFit ? new Set(rows.map(([name]) => name ?? '')) : undefined;
  }

  async store(context: QueryContext, columns: Columns, profile: Profile): Promise<void> {
    const { id } = context.caller.tenant;
    const row = new RowStatements(id, columns, profile);
    // A write would empty the project's response cache, and most users that an instance meets have their row.
    const [found] = await this.run(context, true, (transaction) => transaction.finish([row.isStale]));
    if (found?.[0]?.[0] === 'f') return;

    // With ON CONFLICT, a BEFORE INSERT trigger would fire for each rival.
    const lock = { text: LOCK, values: [`rowgate:user:${id}:${profile.id.toLowerCase()}`] };
    await this.run(context, false, async (transaction) => {
      const isStale = (await transaction.send([lock, row.isStale]))[1]?.[0]?.[0];
      await transaction.finish(isStale === 'f' ? [] : [isStale === 't' ? row.update : row.insert]);
      if (isStale !== 'f') this.written++;
    });
  }

  private async run<Result>(
    context: QueryContext,
    readOnly: boolean,
    work: (transaction: BatchedTransaction) => Promise<Result>,
  ): Promise<Result> {
    const { caller: user, limits, announce } = context;
    const caller = await this.callers.actFor({ projectId: user.tenant.id, service: true });
    const needs = {
      schema: schemaOf(user.tenant.id),
      readOnly,
      end: 'commit',
      settings: { [ISOLATION_SETTING]: 'read committed' },
      callsFunction: !readOnly,
      primary: true,
    } as const;
    // A trigger's failure is told as it would be to the user, who may not read the rows that it quotes.
    const run = (transaction: BatchedTransaction): Promise<Result> =>
      work(transaction).catch((thrown: unknown) => {
        const error = readOnly ? thrown : toApiError(thrown, user);
        if (!(error instanceof ApiError) || error.status === 503) throw thrown;
        throw error.with({ message: `The user could not be stored in auth.users: ${error.message}` });
      });
    const errand = { caller, limits, announce, method: 'POST', url: '/rowgate/users', headers: {} };
    return this.engine.runErrand(errand, { needs, run });
  }
}
