import type { CompiledQuery } from '@rowgate/compiler';
import type { BatchedTransaction } from '../../platform/database/batched-transaction';
import type { Reply } from '../../platform/http/reply';
import type { DatabaseSettings } from '../caller/tenant';

/** What a transaction must be for the statements that will run in it. */
export interface TransactionNeeds {
  /** Leads the `search_path`. */
  readonly schema: string;
  readonly readOnly: boolean;
  readonly end: 'commit' | 'rollback';
  /** Set over the tenant's and the role's own. */
  readonly settings?: DatabaseSettings;
  /** Functions can leave session settings and temporary tables behind. */
  readonly callsFunction: boolean;
  /** The reply may be a stream, which holds the connection until the client has taken it. */
  readonly streams?: boolean;
  /** The answer is kept, so it must not come from a replica that lags. */
  readonly primary?: boolean;
}

/** What a handler returns: the database's part of a request, which `TransactionInterceptor` runs and answers. */
export interface Work {
  readonly needs: TransactionNeeds;
  /** What the caller asked for, by which rate limits count and a write invalidates the cache. */
  readonly queries: readonly CompiledQuery[];
  /** It runs again in a new transaction after a serialization failure. */
  readonly repeatable?: boolean;
  run(transaction: BatchedTransaction): Promise<Reply>;
}
