import { hash } from 'node:crypto';
import type { QueryContext } from '@engine/caller';
import type { PreparedQuery } from '@engine/query';

const NEGOTIATED = ['accept', 'accept-profile', 'content-profile', 'prefer', 'range', 'range-unit'];

/** A statement's name stands for its plan, and so for the role, the schema's version and the project's settings. */
export function entryKey(request: QueryContext, prepared: PreparedQuery, readsRequest: boolean): string {
  const { caller, headers } = request;
  const identity = [caller.tenant.id, caller.key?.id, caller.role, caller.claimsJson];
  const statements = prepared.statements().map(({ name, values }) => [name, values]);
  const asked = [request.method, request.url, statements, prepared.query.options];
  const seen = readsRequest ? headers : NEGOTIATED.map((name) => headers[name]);
  return hash('sha256', JSON.stringify([identity, asked, seen]), 'base64');
}
