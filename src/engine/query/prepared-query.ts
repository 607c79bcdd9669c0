import type { Query, RunOptions } from '@rowgate/ast';
import {
  bindAhead,
  bindValues,
  type BoundAhead,
  type CompiledQuery,
  type Statement,
  type StreamStatements,
  type TableUsage,
} from '@rowgate/compiler';
import { ApiError, errors } from '@rowgate/errors';
import { pace, STRIDE } from '@rowgate/parsing';
import type { BatchedTransaction, BoundStatement, TextRow } from '@platform/database';
import type { Caller, DatabaseSettings, Settings, Tenant } from '@engine/caller';
import type { CostCheck } from '@engine/limits';
import type { SchemaView } from '@engine/schema';
import { openCursor } from './cursor';
import { toApiError } from './errors/database-errors';
import { sequenceHint } from './errors/sequence-hint';
import { bodyColumn, type Outcome, readOutcome } from './outcome';
import type { CachedPlan } from './plan-cache';
import type { TransactionNeeds } from './transaction/frame';

export const allowsEndOverride = ({ txEnd }: Settings): boolean => txEnd.endsWith('override');

/** A feature's part in a query. */
export interface Reshaping {
  /** The query that runs in place of the one asked for. */
  settle(): Promise<PreparedQuery>;
  /** Whether `present` has work to do, which may fail. */
  readonly presents: boolean;
  present(outcome: Outcome): Promise<Outcome>;
}

/** A query that has passed every check, with its values at hand. */
export class PreparedQuery {
  readonly compiled: CompiledQuery;
  reshaping?: Reshaping;
  private ahead?: BoundAhead;

  constructor(
    readonly query: Query,
    private readonly plan: CachedPlan,
    private readonly stream: StreamStatements | undefined,
    private readonly costCheck: CostCheck | undefined,
    private readonly caller: Caller,
    private readonly view: SchemaView,
    private readonly onRead: (tenant: Tenant, usage: readonly TableUsage[]) => void,
    /** Takes another query through the same checks and features, for the same caller. */
    readonly prepareOther: (query: Query) => PreparedQuery,
  ) {
    this.compiled = plan.compiled;
  }

  get needs(): TransactionNeeds {
    const { settings } = this.caller.tenant;
    const { operation, options } = this.query;
    const usualEnd = settings.txEnd.startsWith('commit') ? 'commit' : 'rollback';
    return {
      schema: operation.schema,
      readOnly: this.compiled.readOnly,
      end: options.rehearse ? 'rollback' : ((allowsEndOverride(settings) ? options.end : undefined) ?? usualEnd),
      settings: this.settings(),
      callsFunction: operation.kind === 'call',
      streams: this.stream !== undefined,
    };
  }

  /**
   * Runs as the transaction's last statement: in one round trip, unless a check may have to undo a write.
   * A stream finishes the transaction when it has been read to its end.
   */
  async runAndFinish(transaction: BatchedTransaction): Promise<Outcome> {
    if (this.reshaping) return this.finishReshaped(transaction, this.reshaping);
    if (this.hasLargeValue) await this.bindLargeValues();
    if (this.costCheck) await this.checkCost(transaction);
    if (this.query.provided) await this.checkProvided(transaction);
    if (this.stream) return this.openStream(transaction, this.stream);
    if (!this.mayBeUndone()) return this.check(await transaction.finish(this.statements()).catch(this.fail));
    const outcome = this.check(await transaction.send(this.statements()).catch(this.fail));
    await transaction.finish();
    return outcome;
  }

  /** Runs and leaves the transaction open. */
  async run(transaction: BatchedTransaction): Promise<Outcome> {
    if (this.reshaping) return this.reshaping.present(await (await this.reshaping.settle()).run(transaction));
    if (this.hasLargeValue) await this.bindLargeValues();
    if (this.costCheck) await this.checkCost(transaction);
    if (this.query.provided) await this.checkProvided(transaction);
    return this.check(await transaction.send(this.statements()).catch(this.fail));
  }

  get hasLargeValue(): boolean {
    return this.query.values.some((value) => typeof value === 'string' && value.length > STRIDE);
  }

  /** Does in slices what `statements` would otherwise do at once. */
  async bindLargeValues(): Promise<void> {
    const { steps, statement, bareWrite } = this.compiled;
    const statements = [...steps, statement, ...(bareWrite ? [bareWrite.statement] : [])];
    this.ahead ??= await pace(bindAhead(statements, this.query.values));
  }

  /** Comes before `statements` are sent. */
  checkCost(transaction: BatchedTransaction): Promise<void> | undefined {
    return this.costCheck?.(transaction).catch(this.fail);
  }

  private async checkProvided(transaction: BatchedTransaction): Promise<void> {
    for (const read of this.query.provided ?? []) await this.prepareOther(read).run(transaction);
  }

  /** A write whose answer a feature fails to make is undone. */
  private async finishReshaped(transaction: BatchedTransaction, reshaping: Reshaping): Promise<Outcome> {
    if (this.compiled.readOnly || !reshaping.presents)
      return reshaping.present(await (await reshaping.settle()).runAndFinish(transaction));
    const outcome = await this.run(transaction);
    await transaction.finish();
    return outcome;
  }

  private async openStream(transaction: BatchedTransaction, { pieces, frame }: StreamStatements): Promise<Outcome> {
    const outcome = await openCursor(transaction, this.bind(pieces), this.bind(frame)).catch(this.fail);
    this.onRead(this.caller.tenant, this.compiled.usage);
    return outcome;
  }

  private readonly fail = (error: unknown): never => {
    throw this.failure(error);
  };

  /** What the caller is told about an error that its statements met. */
  failure(thrown: unknown): unknown {
    const { missingGrants, footprint, drawnColumns } = this.compiled;
    const error = toApiError(thrown, this.caller, missingGrants, {
      view: this.view,
      schema: this.query.operation.schema,
      tables: footprint.callsFunctions ? undefined : footprint.reads,
      sent: () => [this.query.options.timezone, ...this.statements().flatMap(({ values }) => values ?? [])],
    });
    const hint = sequenceHint(thrown, drawnColumns);
    return hint !== undefined && error instanceof ApiError ? error.with({ hint }) : error;
  }

  private settings(): DatabaseSettings | undefined {
    const { timezone, metaHeaders } = this.query.options;
    const { routine, settings: needed } = this.compiled;
    if (!routine && timezone === undefined && metaHeaders === undefined) return needed;
    const { hoistedSettings } = this.caller.tenant;
    const settings = Object.entries(routine?.settings ?? {}).filter(([name]) => hoistedSettings.includes(name));
    if (timezone !== undefined) settings.push(['timezone', timezone]);
    if (metaHeaders !== undefined) settings.push(['request.meta_headers', metaHeaders]);
    return { ...needed, ...Object.fromEntries(settings) };
  }

  /** For a caller that sends several queries at once, and hands each one's results to `check`. */
  statements(): BoundStatement[] {
    if (this.reshaping) throw new Error('A query that is reshaped has no statements until it is settled');
    const { steps, statement, estimate, explains, bareWrite } = this.compiled;
    const main = { ...this.bind(statement, explains ? undefined : this.plan.name), body: bodyColumn(this.compiled) };
    if (bareWrite) return [{ ...this.bind(bareWrite.statement, `${this.plan.name}_bare`), yieldsCount: true }, main];
    if (steps.length > 0) return [...steps.map((step, index) => this.bind(step, `${this.plan.name}_${index}`)), main];
    return estimate ? [main, this.bind(estimate)] : [main];
  }

  private bind({ text, bindings }: Statement, name?: string): BoundStatement {
    return { text, name, values: bindValues(bindings, this.query.values, this.caller.access, this.ahead) };
  }

  private get maxAffected(): number | undefined {
    const { kind } = this.query.operation;
    return kind === 'update' || kind === 'delete' || kind === 'call' ? this.query.options.maxAffected : undefined;
  }

  private get cardinality(): RunOptions['cardinality'] {
    return this.query.options.cardinality ?? (this.compiled.singular ? 'one' : undefined);
  }

  /** Whether `check` may refuse what PostgreSQL accepted. */
  get hasChecks(): boolean {
    const { maySetResponse, steps } = this.compiled;
    return maySetResponse || steps.length > 0 || (this.cardinality ?? this.maxAffected) !== undefined;
  }

  private mayBeUndone(): boolean {
    return !this.compiled.readOnly && this.hasChecks;
  }

  private readResults(results: TextRow[][]): Outcome {
    const { compiled } = this;
    const { maxRows } = this.caller.tenant.settings;
    if (!compiled.bareWrite) return readOutcome(compiled, results.slice(compiled.steps.length), maxRows);
    const rows = Number(results[0]?.[0]?.[0]);
    return { ...readOutcome(compiled, results.slice(1), maxRows), rows, affected: rows };
  }

  /** An insert, and a write to one row by its key, need no count to stay within their bounds. */
  private refuseBoundsOnCount(): void {
    const { operation, options } = this.query;
    const cardinality = operation.kind === 'insert' || options.mustExist ? undefined : this.cardinality;
    if ((cardinality ?? this.maxAffected) !== undefined) throw errors.uncountedWrite(operation.name);
  }

  check(results: TextRow[][]): Outcome {
    const { compiled, maxAffected, cardinality } = this;
    const { operation } = this.query;
    if (compiled.steps.some((_, index) => results[index]?.[0]?.[0] !== 't')) throw errors.parentsSkipped();
    const outcome = this.readResults(results);
    if (compiled.explains) return outcome;
    if (compiled.bareWrite?.counted === false) {
      this.refuseBoundsOnCount();
      return outcome;
    }
    this.onRead(this.caller.tenant, compiled.usage);
    if (operation.kind === 'put' && !operation.wholeRow && outcome.affected !== 1) throw errors.putKeyMismatch();
    if (this.query.options.mustExist && outcome.affected === 0) throw errors.rowNotFound(operation.name);
    if (cardinality && outcome.rows !== 1 && (cardinality === 'one' || outcome.rows > 1))
      throw errors.notOneRow(outcome.rows);
    if (maxAffected !== undefined && outcome.affected > maxAffected)
      throw errors.tooManyAffected(outcome.affected, maxAffected);
    return outcome;
  }
}
