import type { Operation } from './operation';
import type { Value } from './values';

/** Wishes about how to run an operation, which do not change its SQL. */
export interface RunOptions {
  readonly timezone?: string;
  readonly end?: 'commit' | 'rollback';
  /** Rolls back whatever the tenant's settings say. */
  readonly rehearse?: boolean;
  readonly maxAffected?: number;
  /** Exactly one row, or at most one. */
  readonly cardinality?: 'one' | 'maybe';
  /** To read or write no row is to find nothing, which is an error. */
  readonly mustExist?: boolean;
  /** A JSON object for functions to read, kept apart from the request's real headers. */
  readonly metaHeaders?: string;
}

/** What every front end produces. */
export interface Query {
  readonly operation: Operation;
  readonly values: readonly Value[];
  readonly options: RunOptions;
  /** Reads that run first in the same transaction, and must succeed. */
  readonly provided?: readonly Query[];
  /** For a payload that was CSV: the number that a spreadsheet shows for each of its rows. */
  readonly rowNumbers?: readonly number[];
}

/** Bounds on one request, which front ends enforce while they parse. */
export interface QueryLimits {
  readonly logicDepth: number;
  readonly conditions: number;
  readonly embeds: number;
}

/** These bound the time that planning one query takes, over all its embeds. */
export const MAX_SELECTED = 10_000;
export const MAX_TOTAL_STEPS = 10_000;

export const DEFAULT_QUERY_LIMITS: QueryLimits = { logicDepth: 32, conditions: 1000, embeds: 100 };
