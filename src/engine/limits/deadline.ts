/** With less, the timer could fire as the transaction commits. */
const LEAST_MS = 20;

/**
 * SQL that lowers `statement_timeout` to what is left of a transaction's time, given in the placeholder. PostgreSQL
 * then keeps the deadline itself, between statements that were sent together too.
 */
export function keepDeadlineSql(placeholder: string): string {
  const left = `${placeholder}::int - 1000 * extract(epoch from clock_timestamp() - now())`;
  const own = `nullif(1000 * extract(epoch from current_setting('statement_timeout')::interval), 0)`;
  return `set_config('statement_timeout', ceil(least(${own}, greatest(${left}, ${LEAST_MS})))::int::text, true)`;
}
