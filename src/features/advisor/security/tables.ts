import type { SecurityAdvice } from '../advice';
import type { Facts } from '../queries/facts';
import type { RelationRow } from '../queries/relations';
import { qualified } from '../sql-names';

export function adviseTable({ name, rowSecurity, exposedTo }: RelationRow, facts: Facts): SecurityAdvice[] {
  const table = qualified(facts.schema, name);
  const hasPolicies = facts.policies.some((policy) => policy.table === name);
  const isExposed = exposedTo.length > 0;
  const enable = `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY`;
  const advice: SecurityAdvice[] = [];
  if (!rowSecurity && isExposed) {
    advice.push({
      check: 'rls_disabled',
      severity: 'High',
      object: name,
      reason: `Table "${name}" has no row security, so its grants to ${exposedTo.join(' and ')} reach every row. After the fix they reach only the rows that a policy allows.`,
      fix_sql: enable,
    });
  }
  if (!rowSecurity && hasPolicies) {
    advice.push({
      check: 'policy_without_rls',
      severity: isExposed ? 'High' : 'Medium',
      object: name,
      reason: `Table "${name}" has policies, but they do nothing while its row security is off.`,
      fix_sql: enable,
    });
  }
  if (rowSecurity && !hasPolicies) {
    advice.push({
      check: 'rls_without_policy',
      severity: 'Low',
      object: name,
      reason: `Table "${name}" has row security and no policy, so anon and authenticated reach no row. Add the policy that you meant, or run the fix to record that this is intended.`,
      fix_sql: `CREATE POLICY "service_only" ON ${table} TO anon, authenticated USING (false)`,
    });
  }
  return advice;
}
