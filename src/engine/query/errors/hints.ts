import type { Grant } from '@rowgate/compiler';
import { type DatabaseError, escapeIdentifier } from 'pg';
import type { Caller, Tenant } from '@engine/caller';

const REFUSED_OBJECT = /^permission denied for (sequence|function) (.+)$/;

function grantSql({ privilege, name, signature }: Grant): string {
  const object = signature === undefined ? escapeIdentifier(name) : `FUNCTION ${escapeIdentifier(name)}(${signature})`;
  return `GRANT ${privilege.toUpperCase()} ON ${object}`;
}

/** The statements that would let a project's caller through, as a migration would write them. */
export function grantHint(error: DatabaseError, caller: Caller, missing: readonly Grant[]): string | undefined {
  const grants = missing.map(grantSql);
  // Sequences and functions that defaults, policies and fields use are known only from the refusal itself.
  const [, kind, name] = REFUSED_OBJECT.exec(error.message) ?? [];
  if (name !== undefined && !missing.some((grant) => grant.name === name)) {
    grants.push(`GRANT ${kind === 'sequence' ? 'USAGE ON SEQUENCE' : 'EXECUTE ON FUNCTION'} ${escapeIdentifier(name)}`);
  }
  if (grants.length === 0) return undefined;
  return `To allow it, add to a migration: ${grants.map((grant) => `${grant} TO ${caller.grantee};`).join(' ')}`;
}

/** PostgreSQL names neither the limit nor where it comes from. The same code also stands for a cancellation by hand. */
export function timeoutHint({ code, message }: DatabaseError, tenant: Tenant): string | undefined {
  if (code !== '57014' || !message.includes('statement timeout') || !tenant.isolated) return undefined;
  const seconds = Number(tenant.databaseSettings.statement_timeout) / 1000;
  return (
    `The project's tier allows a statement ${seconds} s. ` +
    'Filter on an indexed column, work on fewer rows at a time, or move to a tier that allows more.'
  );
}
