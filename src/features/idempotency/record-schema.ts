import { escapeIdentifier as quote } from 'pg';
import { type Installation, oneRow, revokeDefaultGrants, type Session, type TableOwner } from '@tenancy/control';

export const IDEMPOTENCY_SCHEMA = 'rowgate_idempotency';
const SCHEMA = IDEMPOTENCY_SCHEMA;

const AS_OWNER = 'security definer set search_path = pg_catalog, pg_temp';

const OBJECTS = `
  create schema ${SCHEMA};
  create table ${SCHEMA}.records (
    id bytea primary key,
    project_id text collate "C" not null,
    fingerprint bytea not null,
    expires_at timestamptz not null,
    status integer,
    headers text,
    body bytea
  );
  create index on ${SCHEMA}.records (expires_at);
  create index on ${SCHEMA}.records (project_id);

  -- Gives no row when the key is now this transaction's. Either way the record is locked, so no sweep can take it.
  create function ${SCHEMA}.claim(bytea, text, bytea, bigint)
  returns table (same_request boolean, status integer, headers text, body text) language plpgsql ${AS_OWNER} as $$
  begin
    insert into ${SCHEMA}.records as r (id, project_id, fingerprint, expires_at)
    values ($1, $2, $3, clock_timestamp() + $4 * interval '1 millisecond')
    on conflict (id) do update set fingerprint = excluded.fingerprint, expires_at = excluded.expires_at, status = null
    where r.expires_at <= clock_timestamp();
    if not found then
      return query select r.fingerprint = $3, r.status, r.headers, encode(r.body, 'base64')
      from ${SCHEMA}.records r where r.id = $1;
    end if;
  end $$;

  create function ${SCHEMA}.store(bytea, integer, text, bytea) returns void language sql ${AS_OWNER} as $$
    update ${SCHEMA}.records set status = $2, headers = $3, body = $4 where id = $1 and status is null
  $$;

  create function ${SCHEMA}.sweep(integer) returns integer language sql ${AS_OWNER} as $$
    with gone as (
      delete from ${SCHEMA}.records where id = any (array(
        select id from ${SCHEMA}.records where expires_at <= now() order by expires_at limit $1 for update skip locked))
      returning 1)
    select count(*)::integer from gone
  $$;
  revoke all on all functions in schema ${SCHEMA} from public`;

/**
 * Creates the place for the answers that `Idempotency-Key` replays. It belongs with the projects' data, and refers to
 * nothing in the control schema. The shared pool's login may call its functions, and even that cannot list a record.
 */
async function install(session: Session, { authenticator }: Installation): Promise<void> {
  const { missing } = await oneRow<{ missing: boolean }>(session, 'select to_regnamespace($1) is null as missing', [
    SCHEMA,
  ]);
  if (missing) {
    await session.query(OBJECTS);
    await revokeDefaultGrants(session, SCHEMA);
  }
  const { granted } = await oneRow<{ granted: boolean }>(
    session,
    `select has_schema_privilege($1, $2, 'usage') as granted`,
    [authenticator, SCHEMA],
  );
  if (granted) return;
  await session.query(`
    grant usage on schema ${SCHEMA} to ${quote(authenticator)};
    grant execute on all functions in schema ${SCHEMA} to ${quote(authenticator)}`);
}

async function forget(session: Session, projectId: string): Promise<void> {
  await session.query(`delete from ${SCHEMA}.records where project_id = $1`, [projectId]);
}

export const RECORD_TABLES: TableOwner = { install, forget };
