export type Impact = 'High' | 'Medium' | 'Low';

export interface IndexAdvice {
  readonly table: string;
  readonly columns: readonly string[];
  readonly index_type: string;
  readonly reason: string;
  readonly estimated_impact: Impact;
  /** The statement that follows the advice: a `DROP INDEX` where `drop_index` is set. */
  readonly create_sql: string;
  /** The name of a duplicate or invalid index. */
  readonly drop_index?: string;
}

export interface SecurityAdvice {
  readonly check:
    | 'rls_disabled'
    | 'policy_without_rls'
    | 'rls_without_policy'
    | 'always_true_write_policy'
    | 'view_bypasses_rls'
    | 'security_definer_function'
    | 'auth_call_per_row';
  readonly severity: Impact;
  /** The table, view or function. */
  readonly object: string;
  readonly policy?: string;
  readonly reason: string;
  readonly fix_sql: string;
}

export interface Advice {
  readonly indexes: readonly IndexAdvice[];
  readonly security: readonly SecurityAdvice[];
}

export const IMPACT_RANK: Readonly<Record<Impact, number>> = { High: 3, Medium: 2, Low: 1 };
