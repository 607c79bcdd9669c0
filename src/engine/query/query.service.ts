import { Injectable } from '@nestjs/common';
import type { Query } from '@rowgate/ast';
import { dropLimitsOver, type TableUsage } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { OperatorRegistry } from '@rowgate/operators';
import { type Caller, isService, type QueryContext, requestQuery, type Tenant } from '@engine/caller';
import { CostGuard, WorkQueues } from '@engine/limits';
import type { SchemaView } from '@engine/schema';
import { Attachments } from './attachments';
import { refuseBeforeBody } from './early-refusal';
import { PlanCache } from './plan-cache';
import { PreparedQuery } from './prepared-query';
import { trialFor } from './transaction/trial';

/** What the engine hands a front end: the request, the schema as its caller has it, and the one way to a plan. */
export interface Planner {
  /** Its caller has only the access that features leave them, so a front end uses no other. */
  readonly context: QueryContext;
  readonly view: SchemaView;
  readonly operators: OperatorRegistry;
  /** The query string of a request for this table, without the parameters that belong to features. */
  queryStringFor(table: string): string;
  prepare(query: Query): PreparedQuery;
  /** For a query that the server derives from one that it has prepared. No allow-list has a say in its shape. */
  prepareDerived(query: Query): PreparedQuery;
  /** Takes a query that was parsed without its body, and throws the refusal that any body would meet. */
  refuseBeforeBody(query: Query): Promise<void>;
}

/** Admits and plans the queries of every front end, so that limits, permissions and SQL exist once. */
@Injectable()
export class QueryService {
  constructor(
    private readonly plans: PlanCache,
    private readonly costs: CostGuard,
    private readonly attachments: Attachments,
    private readonly operators: OperatorRegistry,
    private readonly queues: WorkQueues,
  ) {}

  plannerFor(context: QueryContext, view: SchemaView): Planner {
    const { allowList } = context.caller;
    const prepareDerived = (query: Query): PreparedQuery => this.prepare(query, context, view, prepareDerived);
    const planner: Planner = {
      context,
      view,
      operators: this.operators,
      queryStringFor: (table) => this.attachments.takeParameters(context, table, requestQuery(context)),
      prepare: allowList
        ? (query) => allowList.admit(query.operation, context.caller.tenant, () => prepareDerived(query))
        : prepareDerived,
      prepareDerived,
      refuseBeforeBody: (query) => refuseBeforeBody(planner, query, trialFor(context, this.queues)),
    };
    return planner;
  }

  private prepare(query: Query, context: QueryContext, view: SchemaView, derive: Planner['prepare']): PreparedQuery {
    const { caller } = context;
    const prepared = this.plan(query, caller, view, derive);
    if (this.attachments.reshapes) {
      prepared.reshaping = this.attachments.reshapeQuery(prepared, {
        context,
        operators: this.operators,
        outline: () => this.plans.outline(prepared.compiled, query.operation, caller, view),
        plan: (shaped, scoped) => this.plan(shaped, scoped, view, derive),
      });
    }
    return prepared;
  }

  private readonly onRead = (tenant: Tenant, usage: readonly TableUsage[]): void => {
    this.attachments.afterRead(tenant, usage);
  };

  private plan(query: Query, caller: Caller, view: SchemaView, derive: Planner['prepare']): PreparedQuery {
    const { maxRows, anonWrites } = caller.tenant.settings;
    const mayWrite = anonWrites || !caller.anonymous;
    const { kind } = query.operation;
    if (!mayWrite && kind !== 'read' && kind !== 'call') throw errors.anonymousWrite();

    const { cursor, limit } = query.operation.selection;
    // An empty page has no last row to go on from, and would pass for the end.
    if (cursor && limit !== undefined && query.values[limit] === '0')
      throw errors.cannotPage('with a limit of 0', 'Ask for one row or more.');

    const plan = this.plans.get(dropLimitsOver(maxRows, query.operation, query.values), caller, view, maxRows);
    // Whether a call writes is known only once its function is.
    if (!mayWrite && !plan.compiled.readOnly) throw errors.anonymousWrite();
    // An answer that maxRows may cut is sent whole, so that a header can say whether it did.
    const streams = plan.compiled.stream !== undefined && (maxRows === null || isService(caller));
    // The rows of a stream are not counted, so a cardinality could not be checked.
    const uncapped =
      streams && !query.options.cardinality ? this.plans.get(query.operation, caller, view, null) : undefined;
    const costCheck = this.costs.checkFor(query, uncapped ?? plan, caller, uncapped ? null : maxRows);
    return new PreparedQuery(query, plan, uncapped?.compiled.stream, costCheck, caller, view, this.onRead, derive);
  }
}
