import { escapeIdentifier as quote } from 'pg';
import type { SecurityAdvice } from '../advice';
import type { DefinerFunctionRow } from '../queries/definer-functions';
import type { Facts } from '../queries/facts';
import type { Exposed } from '../queries/fragments';
import type { RelationRow } from '../queries/relations';
import { qualified } from '../sql-names';

function revokeSql(object: string, { directGrantees }: Exposed): string {
  return `REVOKE ALL ON ${object} FROM ${['PUBLIC', 'anon', 'authenticated', ...directGrantees.map(quote)].join(', ')}`;
}

export function adviseView(view: RelationRow, { schema, hasInvokerViews }: Facts): SecurityAdvice[] {
  const { name, kind, exposedTo, bypasses } = view;
  if (exposedTo.length === 0 || bypasses.length === 0) return [];
  const target = qualified(schema, name);
  const tables = bypasses.map((table) => `"${table}"`).join(', ');
  return [
    {
      check: 'view_bypasses_rls',
      severity: 'High',
      object: name,
      reason: `${kind === 'm' ? 'Materialized view' : 'View'} "${name}" reads ${tables} with its owner's rights, so ${exposedTo.join(' and ')} can reach rows that policies hide.`,
      fix_sql:
        kind === 'v' && hasInvokerViews
          ? `ALTER VIEW ${target} SET (security_invoker = true)`
          : revokeSql(target, view),
    },
  ];
}

export function adviseFunction(routine: DefinerFunctionRow): SecurityAdvice[] {
  const { name, signature, exposedTo, usedByPolicy } = routine;
  if (exposedTo.length === 0) return [];
  const caution = usedByPolicy ? ' A policy calls it too, and will fail for them after the fix.' : '';
  return [
    {
      check: 'security_definer_function',
      severity: 'Medium',
      object: name,
      reason: `Function "${name}" is SECURITY DEFINER, so ${exposedTo.join(' and ')} can run it with its owner's rights, past grants and policies. Keep it only if it checks the caller itself.${caution}`,
      fix_sql: revokeSql(`FUNCTION ${signature}`, routine),
    },
  ];
}
