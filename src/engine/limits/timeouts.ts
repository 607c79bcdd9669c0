const DURATION = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|min|h|d)?\s*$/;
const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 };

/** A value of `statement_timeout` in milliseconds. Infinite when it is off, unset, or in a rarer form. */
export function statementTimeoutMs(setting: string | undefined): number {
  const [, amount, unit = 'ms'] = DURATION.exec(setting ?? '') ?? [];
  return Number(amount) * (UNIT_MS[unit] ?? 1) || Infinity;
}

/** With less, the timer could fire as the transaction commits. */
export const LEAST_STATEMENT_MS = 20;

/**
 * SQL that lowers `statement_timeout` to what is left of a transaction's time, given in the placeholder. PostgreSQL
 * then keeps the deadline itself, between statements that were sent together too.
 */
export function keepDeadlineSql(placeholder: string): string {
  const left = `${placeholder}::int - 1000 * extract(epoch from clock_timestamp() - now())`;
  const own = `nullif(1000 * extract(epoch from current_setting('statement_timeout')::interval), 0)`;
  return `set_config('statement_timeout', ceil(least(${own}, greatest(${left}, ${LEAST_STATEMENT_MS})))::int::text, true)`;
}
