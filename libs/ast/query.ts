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
}

/** Bounds on one request, which front ends enforce while they parse. */
export interface QueryLimits {
  readonly logicDepth: number;
  readonly conditions: number;
  readonly embeds: number;
}

export const DEFAULT_QUERY_LIMITS: QueryLimits = { logicDepth: 32, conditions: 1000, embeds: 100 };
