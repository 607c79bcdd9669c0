import type { DatabaseError } from 'pg';
import type { Tenant } from '../../caller/tenant';

/** PostgreSQL names neither the limit nor where it comes from. The same code also stands for a cancellation by hand. */
export function timeoutHint({ code, message }: DatabaseError, tenant: Tenant): string | undefined {
  if (code !== '57014' || !message.includes('statement timeout') || !tenant.isolated) return undefined;
  const seconds = Number(tenant.databaseSettings.statement_timeout) / 1000;
  return (
    `The project's tier allows a statement ${seconds} s. ` +
    'Filter on an indexed column, work on fewer rows at a time, or move to a tier that allows more.'
  );
}
