import { Injectable } from '@nestjs/common';
import type { Footprint } from '@rowgate/compiler';
import type { Reply } from '@platform/reply';
import type { QueryContext } from '@engine/caller';
import { RateLimits, WorkQueues } from '@engine/limits';
import { SchemaSource } from '@engine/schema';
import { admitLarge, isSmall } from './answer-size';
import { Attachments } from './attachments';
import { conditionalRead } from './conditional/conditional-read';
import { conditionalWrite } from './conditional/conditional-write';
import { tagInSlices } from './conditional/large-tag';
import { withLogicalNames } from './errors/logical-names';
import { type Planner, QueryService } from './query.service';
import { withPlaceOfValue } from './refused-value';
import { Attempt, type Job } from './transaction/attempt';
import { trialFor } from './transaction/trial';
import { isQueryWork, type Work, type WorkApart } from './work';

/** What a request turns out to need: the database, or nothing more. */
export type Task = Work | WorkApart | Reply;

/** Parses a request into queries, has the planner prepare them, and says how to answer. It may be called twice. */
export type FrontEnd = (planner: Planner) => Task | Promise<Task>;

/** Takes the answer to its caller. A stream must be read to its end here, while its transaction is open. */
export type Deliver<Result> = (reply: Reply) => Result | Promise<Result>;

/** Runs requests as their callers. A route, a socket, a job and a host's own code all come in by `run`. */
@Injectable()
export class Engine {
  constructor(
    private readonly rates: RateLimits,
    private readonly schemas: SchemaSource,
    private readonly queries: QueryService,
    private readonly queues: WorkQueues,
    private readonly attachments: Attachments,
  ) {}

  async run<Result>(given: QueryContext, frontEnd: FrontEnd, deliver: Deliver<Result>): Promise<Result> {
    const context = this.attachments.narrowAccess(given);
    const { tenant, role } = context.caller;

    // Count the request before its body is read, unless the rule depends on what it asks for.
    const meter = this.rates.meterFor(context);
    if (meter && !meter.dependsOnQueries) await meter.charge([]);

    for (let isSecond = false; ; isSecond = true) {
      const attempt = new Attempt(context, this.queues, isSecond);
      context.holding?.use();
      try {
        const preparing = this.attachments.prepareCaller(context);
        if (preparing) await preparing;

        // Parse and plan, against the schema as this role has it.
        const view = this.schemas.view(tenant, role);
        let task = await frontEnd(this.queries.plannerFor(context, view instanceof Promise ? await view : view));

        // Count what it would do, before it runs or a feature answers it.
        if (meter) await meter.charge('run' in task ? task.queries : []);
        if ('runApart' in task) return await deliver(await this.commit(context, undefined, task.runApart));
        if (!('run' in task)) return await deliver(isSmall(context, task) ? task : await admitLarge(context, task));

        // Let a feature reshape the query now, so that a slow one holds no connection.
        if (isQueryWork(task) && task.prepared.reshaping) await task.prepared.reshaping.settle();
        if (!task.needs.readOnly) return await deliver(await this.write(context, task, attempt));

        // A feature may have the answer to a read at hand.
        const offer = this.attachments.answerRead(context, task);
        if (offer) task = await offer;
        if ('run' in task && task.needs.streams) return await stream(context, task, attempt, deliver);
        let reply = 'run' in task ? await attempt.run(task) : task;

        // Hold a large answer to its limit, and to the instance's budget of bytes.
        if (!isSmall(context, reply)) reply = await admitLarge(context, reply).then(tagInSlices);
        return await deliver(conditionalRead(context, reply));
      } catch (error) {
        // A faulty request counts too.
        if (meter?.charged === false) await meter.charge([]);
        if (!(await attempt.earnsAnother(this.schemas))) throw withLogicalNames(error, tenant);
      } finally {
        context.holding?.leave();
      }
    }
  }

  /** Runs a feature's own transaction, which no rate limit counts. One that writes may have touched any table. */
  runErrand<Result>(context: QueryContext, job: Job<Result>): Promise<Result> {
    const run = (): Promise<Result> => new Attempt(context, this.queues, true).run(job);
    return job.needs.readOnly ? run() : this.commit(context, undefined, run);
  }

  /** Features wrap the precondition, since a write that they replay has outdated its own tag. */
  private write(context: QueryContext, work: Work, attempt: Attempt): Promise<Reply> {
    const wrapped = this.attachments.wrapTransaction(context, conditionalWrite(context, work));
    const footprints = work.queries.map(({ footprint }) => footprint);
    return this.commit(context, footprints, () => attempt.run(wrapped)).catch(async (error: unknown) => {
      const prepared = isQueryWork(work) ? work.prepared : work.blame?.(error);
      throw await withPlaceOfValue(error, prepared, trialFor(context, this.queues));
    });
  }

  private commit<Result>(
    { caller: { tenant }, announce }: QueryContext,
    footprints: readonly Footprint[] | undefined,
    write: () => Promise<Result>,
  ): Promise<Result> {
    const { router } = tenant.pools;
    if (!router) return this.attachments.aroundCommit(tenant, footprints, write);
    return this.attachments.aroundCommit(tenant, footprints, async () => {
      const reply = await write();
      for (const [name, value] of Object.entries(await router.committed())) announce?.(name, value);
      return reply;
    });
  }
}

function stream<Result>(
  context: QueryContext,
  work: Work,
  attempt: Attempt,
  deliver: Deliver<Result>,
): Promise<Result> {
  return attempt.run({
    needs: work.needs,
    run: async (transaction) => {
      const reply = conditionalRead(context, await work.run(transaction));
      attempt.answering = true;
      return deliver(reply);
    },
  });
}
