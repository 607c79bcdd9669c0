import { hash } from 'node:crypto';

/** Every spelling that PostgreSQL takes for a UUID. */
const UUID = '^[{]?([0-9a-f]{4}-?){7}[0-9a-f]{4}[}]?$';
const IS_UUID = new RegExp(UUID, 'i');

// A `sub` that is no UUID gives the first bytes of its SHA-256, marked as a UUID of version 8.

/** What `auth.uid()` gives for a token's `sub`. */
export function userIdOf(sub: string): string {
  if (IS_UUID.test(sub)) return sub;
  const hex = hash('sha256', sub, 'hex');
  return `${hex.slice(0, 12)}8${hex.slice(13, 16)}8${hex.slice(17, 32)}`;
}

/** The same in SQL. A policy may work it out for each row, so the usual spelling is spared the slower pattern. */
export function userIdSql(sub: string): string {
  const hex = `pg_catalog.encode(pg_catalog.sha256(pg_catalog.convert_to(${sub}, 'UTF8')), 'hex')`;
  const derived = `overlay(overlay(pg_catalog.left(${hex}, 32) placing '8' from 13) placing '8' from 17)`;
  const usual = `${sub} like '________-____-____-____-____________' and ${sub} collate "C" !~ '[^0-9a-f-]'`;
  return `(case when ${usual} or ${sub} collate "C" ~* '${UUID}' then ${sub} else ${derived} end)`;
}
