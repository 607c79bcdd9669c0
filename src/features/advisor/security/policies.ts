import { escapeIdentifier as quote } from 'pg';
import type { SecurityAdvice } from '../advice';
import type { Facts } from '../queries/facts';
import type { PolicyRow } from '../queries/policies';
import { qualified } from '../sql-names';
import { withAuthCallsHoisted } from './auth-calls';

const isAlwaysTrue = (expression: string | null): boolean => /^(?:true|\((\d+|true) = \1\))$/.test(expression ?? '');
const isOpen = ({ using, check }: PolicyRow): boolean => isAlwaysTrue(using) || isAlwaysTrue(check);

/** An open policy is the usual companion of a restrictive one, which then does the deciding. */
function restricts(other: PolicyRow, policy: PolicyRow): boolean {
  return (
    !other.permissive &&
    !isOpen(other) &&
    other.table === policy.table &&
    (other.command === '*' || other.command === policy.command) &&
    policy.appliesTo.every((role) => other.appliesTo.includes(role))
  );
}

/** Closes the writes, and keeps the reads that the policy allowed. */
function closingSql({ command, roles, using }: PolicyRow, target: string): string {
  if (using !== null && !isAlwaysTrue(using)) {
    const condition = withAuthCallsHoisted(using);
    return `ALTER POLICY ${target} USING (${condition}) WITH CHECK (${condition})`;
  }
  const drop = `DROP POLICY ${target}`;
  return command === '*' && using !== null
    ? `${drop}; CREATE POLICY ${target} FOR SELECT TO ${roles} USING (true)`
    : drop;
}

function hoistingClause(keyword: string, expression: string | null): string {
  const hoisted = expression && withAuthCallsHoisted(expression);
  return hoisted === null || hoisted === expression ? '' : ` ${keyword} (${hoisted})`;
}

/** At most one finding a policy, so that no fix undoes or breaks another. */
export function advisePolicy(policy: PolicyRow, { schema, policies }: Facts): SecurityAdvice[] {
  const { table, name, command, permissive, appliesTo, using, check } = policy;
  const target = `${quote(name)} ON ${qualified(schema, table)}`;
  const subject = `Policy "${name}" on table "${table}"`;
  const opensWrites = permissive && command !== 'r' && appliesTo.length > 0 && isOpen(policy);
  if (opensWrites && !policies.some((other) => restricts(other, policy))) {
    const reason = `${subject} has a condition that is always true, so it lets ${appliesTo.join(' and ')} write anybody's rows. The fix closes that; add a policy that says whose rows they may write.`;
    const fix_sql = closingSql(policy, target);
    return [{ check: 'always_true_write_policy', severity: 'High', object: table, policy: name, reason, fix_sql }];
  }

  const clauses = hoistingClause('USING', using) + hoistingClause('WITH CHECK', check);
  if (clauses === '') return [];
  const reason = `${subject} calls an auth function, such as auth.uid(), once a row. In a subquery it runs once a statement.`;
  const fix_sql = `ALTER POLICY ${target}${clauses}`;
  return [{ check: 'auth_call_per_row', severity: 'Low', object: table, policy: name, reason, fix_sql }];
}
