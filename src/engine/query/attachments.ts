import { Injectable } from '@nestjs/common';
import type { Json, Query } from '@rowgate/ast';
import { type Access, combineAccess, type Footprint, type OperationOutline, type TableUsage } from '@rowgate/compiler';
import { OperatorRegistry } from '@rowgate/operators';
import type { Reply } from '@platform/reply';
import type { Caller, QueryContext, Tenant } from '@engine/caller';
import { PreparedQuery, type Reshaping } from './prepared-query';
import type { Work } from './work';

/** How a feature that reshapes a query reaches the planner. */
export interface Replanner {
  readonly context: QueryContext;
  readonly operators: OperatorRegistry;
  outline(): OperationOutline;
  /** Plans a query that has been reshaped already. */
  plan(query: Query, caller: Caller): PreparedQuery;
}

/** The points at which a feature may join a request, in the order in which a request meets them. */
export interface Attachment {
  /** What the caller may use at most. It is joined with the access that they have. */
  narrowAccess?(context: QueryContext): Access | undefined;
  /** Work that must be done for this caller before their request is planned. Undefined when there is none. */
  prepareCaller?(context: QueryContext): Promise<void> | undefined;
  /** Takes the feature's own parameters out of a table's query string, and gives the rest. */
  takeParameters?(context: QueryContext, table: string, queryString: string): string;
  /** Has another query run in place of one that was asked for, and may change its rows. One feature may do this. */
  reshapeQuery?(asked: PreparedQuery, replanner: Replanner): Reshaping | undefined;
  /** May answer a read without the database, or give other work for it. Undefined leaves it as it is. */
  answerRead?(context: QueryContext, work: Work): Promise<Work | Reply> | undefined;
  /** What the feature lets this work reach, where the caller's access does not say. Equal values mean equal rights. */
  describeRights?(context: QueryContext, work: Work): Promise<Json>;
  /** Gives the work to run in place of a write, in the same transaction. */
  wrapTransaction?(context: QueryContext, work: Work): Work;
  /** Runs around a write and its commit, which is not answered before this ends. No `footprints` means any table. */
  aroundCommit?<Result>(
    tenant: Tenant,
    footprints: readonly Footprint[] | undefined,
    write: () => Promise<Result>,
  ): Promise<Result>;
  /** Hears of a read that the database accepted. It must be quick and never throw. Reads of one shape share `usage`. */
  afterRead?(tenant: Tenant, usage: readonly TableUsage[]): void;
  /** Hears that a migration has committed, which is not answered before this ends. */
  afterMigration?(tenant: Tenant): Promise<void> | undefined;
}

/** Calls the features that have attached themselves, so that the engine need know none of them. */
@Injectable()
export class Attachments {
  private readonly all: Attachment[] = [];
  private reshaper?: Attachment;

  /** Call it from a constructor, so that no request comes first. */
  attach(attachment: Attachment): void {
    if (attachment.reshapeQuery) {
      if (this.reshaper) throw new Error('Only one feature may reshape queries');
      this.reshaper = attachment;
    }
    this.all.push(attachment);
  }

  get reshapes(): boolean {
    return this.reshaper !== undefined;
  }

  narrowAccess(context: QueryContext): QueryContext {
    const { caller } = context;
    let { access } = caller;
    for (const feature of this.all) {
      const bound = feature.narrowAccess?.(context);
      if (bound) access = combineAccess(access, bound);
    }
    return access === caller.access ? context : { ...context, caller: { ...caller, access } };
  }

  prepareCaller(context: QueryContext): Promise<unknown> | undefined {
    let all: Promise<unknown> | undefined;
    for (const feature of this.all) {
      const work = feature.prepareCaller?.(context);
      if (work) all = Promise.all([all, work]);
    }
    return all;
  }

  takeParameters(context: QueryContext, table: string, queryString: string): string {
    return this.all.reduce((rest, feature) => feature.takeParameters?.(context, table, rest) ?? rest, queryString);
  }

  reshapeQuery(asked: PreparedQuery, replanner: Replanner): Reshaping | undefined {
    return this.reshaper?.reshapeQuery?.(asked, replanner);
  }

  /** The first feature that takes an interest has the read. */
  answerRead(context: QueryContext, work: Work): Promise<Work | Reply> | undefined {
    for (const feature of this.all) {
      const answer = feature.answerRead?.(context, work);
      if (answer) return answer;
    }
    return undefined;
  }

  describeRights(context: QueryContext, work: Work): Promise<Json[]> {
    return Promise.all(this.all.flatMap((feature) => feature.describeRights?.(context, work) ?? []));
  }

  wrapTransaction(context: QueryContext, work: Work): Work {
    return this.all.reduce((inner, feature) => feature.wrapTransaction?.(context, inner) ?? inner, work);
  }

  aroundCommit<Result>(
    tenant: Tenant,
    footprints: readonly Footprint[] | undefined,
    write: () => Promise<Result>,
  ): Promise<Result> {
    let outer = write;
    for (const feature of this.all) {
      const inner = outer;
      if (feature.aroundCommit) outer = () => feature.aroundCommit?.(tenant, footprints, inner) ?? inner();
    }
    return outer();
  }

  afterRead(tenant: Tenant, usage: readonly TableUsage[]): void {
    if (usage.length > 0) for (const feature of this.all) feature.afterRead?.(tenant, usage);
  }

  async afterMigration(tenant: Tenant): Promise<void> {
    for (const feature of this.all) await feature.afterMigration?.(tenant);
  }
}
