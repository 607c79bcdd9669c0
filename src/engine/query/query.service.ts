import { Injectable } from '@nestjs/common';
import type { Query } from '@rowgate/ast';
import { dropLimitsOver } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { OperatorRegistry } from '@rowgate/operators';
import { type Caller, isService } from '../caller/caller';
import { hooksFor } from '../../features/hooks/hooked-query';
import { Resources } from '../../features/hooks/resources';
import { CostGuard } from '../limits/cost/cost-guard';
import type { SchemaView } from '../schema/schema-source';
import { PlanCache } from './plan-cache';
import { PreparedQuery } from './prepared-query';
import { ReadObservers } from './attachments';

/** The one pipeline. Every front end hands its parsed query here, so limits, permissions and SQL exist once. */
@Injectable()
export class QueryService {
  constructor(
    private readonly plans: PlanCache,
    private readonly observers: ReadObservers,
    private readonly costs: CostGuard,
    private readonly resources: Resources,
    private readonly operators: OperatorRegistry,
  ) {}

  prepare(query: Query, caller: Caller, view: SchemaView): PreparedQuery {
    const { allowList } = caller;
    if (!allowList) return this.prepareDerived(query, caller, view);
    return allowList.admit(query.operation, () => this.prepareDerived(query, caller, view));
  }

  /** For a query that the server derives from one that it has prepared. No allow-list has a say in its shape. */
  prepareDerived(query: Query, caller: Caller, view: SchemaView): PreparedQuery {
    const derive = (other: Query): PreparedQuery => this.prepareDerived(other, caller, view);
    const prepared = this.plan(query, caller, view, derive);
    if (caller.request) {
      prepared.hooks = hooksFor(prepared, this.resources, {
        caller,
        operators: this.operators,
        outline: () => this.plans.outline(prepared.compiled, query.operation, caller, view),
        plan: (shaped, scoped) => this.plan(shaped, scoped, view, derive),
      });
    }
    return prepared;
  }

  private plan(query: Query, caller: Caller, view: SchemaView, derive: PreparedQuery['prepareOther']): PreparedQuery {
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
    return new PreparedQuery(query, plan, uncapped?.compiled.stream, costCheck, caller, this.observers, derive);
  }
}
