import { measuredRead } from '@rowgate/compiler';
import { ApiError, errors } from '@rowgate/errors';
import type { TransactionDocument } from '@rowgate/json-query';
import { pace, type Paced, Slice } from '@rowgate/parsing';
import {
  type BatchedTransaction,
  type BoundStatement,
  QUERY_CANCELED,
  resultsBefore,
  type TextRow,
} from '@platform/database';
import { JSON_TYPE, type Reply, type ReplyHeaders } from '@platform/reply';
import type { Caller, QueryContext } from '@engine/caller';
import { LEAST_STATEMENT_MS } from '@engine/limits';
import type { Outcome, Work } from '@engine/query';
import { commitFailure, failedOperation, inOperation, inPacedOperation, operationFailure } from './failures';
import { type DocumentReader, resultsJson, Step } from './step';
import { StepContext } from './step-context';

/** A step, and where its statements lie in a batch: its own from `start` to `end`, and its last before `next`. */
interface Placed {
  readonly step: Step;
  readonly start: number;
  readonly end: number;
  readonly next: number;
}

const failedIn =
  ({ index }: Step) =>
  (error: unknown): never => {
    throw operationFailure(error, index);
  };

function* planSteps({ operations }: TransactionDocument, reader: DocumentReader): Paced<Step[]> {
  const steps: Step[] = [];
  for (const [index, node] of operations.entries()) {
    steps.push(yield* inPacedOperation(index, Step.plan(index, node, reader)));
    yield;
  }
  const refs = steps.flatMap((step) => step.refs);
  for (const step of steps) {
    inOperation(step.index, () => {
      step.serve(refs.filter(({ operation }) => operation === step.index));
      // Binding refuses values that do not suit their columns.
      if (!step.prepared.reshaping) step.prepared.statements();
    });
    yield;
  }
  return steps;
}

/** A new round trip starts only where a step reads one that has not been answered yet. */
function roundTrips(steps: readonly Step[]): Step[][] {
  const trips: Step[][] = [];
  for (const step of steps) {
    const trip = trips.at(-1);
    if (!trip || trip.some(({ index }) => step.refs.some(({ operation }) => operation === index))) trips.push([step]);
    else trip.push(step);
  }
  return trips;
}

/** A read that shares its transaction with a write counts towards the answer as the write does, before the commit. */
function measured(statement: BoundStatement): BoundStatement {
  const { name, text, body } = statement;
  if (name === undefined || !body || body.index < 0) return statement;
  return { ...statement, name: `${name}_measured`, text: measuredRead(text) };
}

class TransactionRun {
  private answeredBytes = 0;
  private truncated = false;
  private readonly startedAt = performance.now();

  constructor(
    private readonly steps: readonly Step[],
    private readonly context: StepContext,
    private readonly caller: Caller,
    private readonly transaction: BatchedTransaction,
  ) {}

  async answer(headers: ReplyHeaders): Promise<Reply> {
    const trips = roundTrips(this.steps);
    const last = trips.pop() ?? [];
    for (const trip of trips) await this.exchange(trip, false);
    const holdsCommit =
      !this.context.needs.readOnly &&
      last.some(({ prepared, reshaping = prepared.reshaping }) => prepared.hasChecks || reshaping?.presents);
    await this.exchange(last, !holdsCommit);
    if (holdsCommit) await this.exchange([], true);
    return {
      status: 200,
      headers: { ...headers, 'Content-Type': JSON_TYPE, ...(this.truncated && { 'Rowgate-Truncated': 'true' }) },
      body: await resultsJson(this.steps),
    };
  }

  private async exchange(trip: readonly Step[], closes: boolean): Promise<void> {
    const slice = new Slice();
    for (const step of trip) {
      if (slice.isOver) await slice.renew();
      if (step.refs.length > 0) await pace(inPacedOperation(step.index, step.fill(this.steps)), slice);
      const settling = step.settle();
      if (settling) await settling.catch(failedIn(step));
      if (step.prepared.hasLargeValue) await step.prepared.bindLargeValues().catch(failedIn(step));
    }
    const statements: BoundStatement[] = [];
    const placed = trip.map((step) => inOperation(step.index, () => this.place(step, statements)));
    for (const step of trip) await step.prepared.checkCost(this.transaction)?.catch(failedIn(step));
    const leftMs = Math.max(this.context.deadlineMs - (performance.now() - this.startedAt), 0);
    const withinMs = trip.length === 0 ? Infinity : leftMs + LEAST_STATEMENT_MS * statements.length;
    const remainder = { spentBytes: this.answeredBytes, withinMs };
    const sent = closes ? this.transaction.finish(statements, remainder) : this.transaction.send(statements, remainder);
    const results = await sent.catch((error: unknown) => {
      throw this.explain(error, placed, statements);
    });
    const recording = new Slice();
    for (const one of placed) {
      if (recording.isOver) await recording.renew();
      const { step } = one;
      const outcome = this.check(one, results);
      this.answeredBytes += outcome.body?.length ?? 0;
      this.record(step, step.reshaping ? await step.reshaping.present(outcome).catch(failedIn(step)) : outcome);
    }
  }

  private place(step: Step, statements: BoundStatement[]): Placed {
    const { before, after } = this.context.around(step);
    const start = statements.push(...before);
    const own = step.prepared.statements();
    const besideWrite = step.prepared.compiled.readOnly && !this.context.needs.readOnly;
    const end = statements.push(...(besideWrite ? own.map(measured) : own));
    return { step, start, end, next: statements.push(...after) };
  }

  private check({ step, start, end }: Placed, results: readonly TextRow[][]): Outcome {
    return inOperation(step.index, () => step.prepared.check(results.slice(start, end)));
  }

  private record(step: Step, outcome: Outcome): void {
    this.truncated ||= outcome.truncated;
    inOperation(step.index, () => step.record(outcome));
  }

  /** The steps before the one that PostgreSQL refused are checked first, so that the earliest fault is reported. */
  private explain(error: unknown, placed: readonly Placed[], [first]: readonly BoundStatement[]): unknown {
    const results = first ? resultsBefore(error, first) : [];
    if (!results) return error;
    for (const one of placed) {
      const { index, prepared } = one.step;
      if (results.length < one.next) {
        return operationFailure(this.orDeadline(prepared.failure(error)), index);
      }
      this.record(one.step, this.check(one, results));
    }
    return commitFailure(error, this.steps, this.caller);
  }

  /** PostgreSQL reports the transaction's deadline as a timeout of the statement that it stopped. */
  private orDeadline(error: unknown): unknown {
    const { deadlineMs } = this.context;
    const late = performance.now() - this.startedAt >= deadlineMs;
    return late && error instanceof ApiError && error.code === QUERY_CANCELED
      ? errors.transactionTooSlow(deadlineMs)
      : error;
  }
}

/** Plans every operation now, so that a fault in the last is found before the first has run. */
export function* transactionWork(
  document: TransactionDocument,
  reader: DocumentReader,
  { caller, limits }: QueryContext,
  headers: ReplyHeaders,
): Paced<Work> {
  const steps = yield* planSteps(document, reader);
  const context = new StepContext(
    steps,
    caller,
    reader.options.schemaOf(undefined),
    document.isolation,
    limits.transactionMs,
  );
  return {
    needs: context.needs,
    queries: steps.map(({ prepared }) => prepared.compiled),
    blame: (error) => steps[failedOperation(error) ?? -1]?.prepared,
    run: (transaction) => new TransactionRun(steps, context, caller, transaction).answer(headers),
  };
}
