import { CHANGE_CHANNEL } from '@platform/database';
import { attempt, oneRow, type Session } from './session';

/** Set in Rowgate's own transactions, which announce exactly what they changed. */
export const ANNOUNCES_ITSELF = 'rowgate.announces_itself';

const INSUFFICIENT_PRIVILEGE = '42501';

// Policies, triggers, rules and schemas report no schema name, but their address starts with it.
// GRANT and REVOKE report no object at all, and SET SCHEMA not the schema that was left, so those reload every project.
// So does an extension, whose operators they all may use.
const BODY = `
declare
  schemas text[];
begin
  if current_setting('${ANNOUNCES_ITSELF}', true) = 'on' or tg_tag = 'REFRESH MATERIALIZED VIEW' then
    return;
  end if;
  if tg_tag in ('GRANT', 'REVOKE') or tg_tag like '% EXTENSION'
    or (tg_tag like 'ALTER %' and current_query() ~* '\\mset\\s+schema\\M') then
    perform pg_notify('${CHANGE_CHANNEL}', '{"kind":"schema"}');
    return;
  end if;
  if tg_event = 'sql_drop' then
    schemas := array(select coalesce(schema_name, address_names[1]) from pg_event_trigger_dropped_objects());
  else
    schemas := array(
      select coalesce(schema_name, (pg_identify_object_as_address(classid, objid, objsubid)).object_names[1])
      from pg_event_trigger_ddl_commands());
  end if;
  perform pg_notify('${CHANGE_CHANNEL}', json_build_object('kind', 'schema', 'projectId', substr(name, 6))::text)
  from (select distinct split_part(unnest(schemas), '$', 1)) touched (name)
  where name ~ '^proj_[a-z0-9_]{1,32}$';
exception when others then
  raise warning 'Rowgate was not told of this change: %', sqlerrm;
end`;

const INSTALL = `
  drop function if exists rowgate.announce_ddl() cascade;
  create function rowgate.announce_ddl() returns event_trigger language plpgsql
    set search_path = pg_catalog, pg_temp as $body$${BODY}$body$;
  create event trigger rowgate_ddl on ddl_command_end execute function rowgate.announce_ddl();
  create event trigger rowgate_drop on sql_drop execute function rowgate.announce_ddl()`;

/** Installs the event triggers that announce DDL run by hand. False where the control user may not. */
export async function ensureDdlTrigger(session: Session): Promise<boolean> {
  const { current } = await oneRow<{ current: boolean }>(
    session,
    `select count(*) = 2 as current from pg_event_trigger join pg_proc p on p.oid = evtfoid
     where evtname in ('rowgate_ddl', 'rowgate_drop') and prosrc = $1`,
    [BODY],
  );
  return current || attempt(session, INSTALL, [INSUFFICIENT_PRIVILEGE]);
}
