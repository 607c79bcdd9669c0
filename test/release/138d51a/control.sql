SET default_transaction_read_only = off;

SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;

CREATE ROLE anon;
ALTER ROLE anon WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE authenticated;
ALTER ROLE authenticated WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_authenticator_6315109c4d1f;
ALTER ROLE rg_authenticator_6315109c4d1f WITH NOSUPERUSER NOINHERIT NOCREATEROLE NOCREATEDB LOGIN NOREPLICATION NOBYPASSRLS PASSWORD 'SCRAM-SHA-256$4096:pIIDHLVzx37Gzs1anDnWPw==$FkGBj4K4aMa2na3kVHUulIk+rRC6DkauWH3FswQEIbc=:ZSpGIHBJ20T7awwcux3sFTSmxr3E5W7IvhZpde/e3+U=';
CREATE ROLE rg_demo_anon_2d7a2e660777;
ALTER ROLE rg_demo_anon_2d7a2e660777 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_demo_authenticated_2d7a2e660777;
ALTER ROLE rg_demo_authenticated_2d7a2e660777 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_demo_login_2d7a2e660777;
ALTER ROLE rg_demo_login_2d7a2e660777 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB LOGIN NOREPLICATION BYPASSRLS PASSWORD 'SCRAM-SHA-256$4096:6w2UIxwjhNvvbJKpXQwFFg==$i+F01efIlPK4wJw9B+lpmMEAE06swuX9w4r8fo9XwqU=:Jr2lDJPGgh9NDUK+VO5DmheCMAtREOCjyXtsnKExpPw=';
CREATE ROLE rg_demo_owner_2d7a2e660777;
ALTER ROLE rg_demo_owner_2d7a2e660777 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_demo_service_2d7a2e660777;
ALTER ROLE rg_demo_service_2d7a2e660777 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION BYPASSRLS;
CREATE ROLE rg_legacy_anon_83a5675f724d;
ALTER ROLE rg_legacy_anon_83a5675f724d WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_legacy_authenticated_83a5675f724d;
ALTER ROLE rg_legacy_authenticated_83a5675f724d WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_legacy_login_83a5675f724d;
ALTER ROLE rg_legacy_login_83a5675f724d WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB LOGIN NOREPLICATION BYPASSRLS PASSWORD 'SCRAM-SHA-256$4096:i+pFOcuLtwU8H9BUn27VAQ==$43lI5L8LPPdloPUOdh6mHJ7ycp+RO9RukUTd8nZqfMo=:YvUO7C5SJKmQMLF9chbu3Q1UFYYiSpzB/bjhWX3wwew=';
CREATE ROLE rg_legacy_owner_83a5675f724d;
ALTER ROLE rg_legacy_owner_83a5675f724d WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_legacy_service_83a5675f724d;
ALTER ROLE rg_legacy_service_83a5675f724d WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION BYPASSRLS;
CREATE ROLE rg_owners_6315109c4d1f;
ALTER ROLE rg_owners_6315109c4d1f WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_shop_anon_d9e1eafcd419;
ALTER ROLE rg_shop_anon_d9e1eafcd419 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_shop_authenticated_d9e1eafcd419;
ALTER ROLE rg_shop_authenticated_d9e1eafcd419 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_shop_login_d9e1eafcd419;
ALTER ROLE rg_shop_login_d9e1eafcd419 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB LOGIN NOREPLICATION BYPASSRLS PASSWORD 'SCRAM-SHA-256$4096:f9i0iWZVO/Nt7R1vI+318w==$o6Fds5/oPwEhZNEM3WgUd1aym9KRc5p2YWOUoLlLiV8=:geL9ATBa/sNhNLpR0WwCQ+gnInSIcI6KlLt7PNsug4E=';
CREATE ROLE rg_shop_owner_d9e1eafcd419;
ALTER ROLE rg_shop_owner_d9e1eafcd419 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;
CREATE ROLE rg_shop_service_d9e1eafcd419;
ALTER ROLE rg_shop_service_d9e1eafcd419 WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION BYPASSRLS;
CREATE ROLE service_role;
ALTER ROLE service_role WITH NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOLOGIN NOREPLICATION NOBYPASSRLS;

GRANT anon TO rg_demo_anon_2d7a2e660777 GRANTED BY postgres;
GRANT anon TO rg_legacy_anon_83a5675f724d GRANTED BY postgres;
GRANT anon TO rg_shop_anon_d9e1eafcd419 GRANTED BY postgres;
GRANT authenticated TO rg_demo_authenticated_2d7a2e660777 GRANTED BY postgres;
GRANT authenticated TO rg_legacy_authenticated_83a5675f724d GRANTED BY postgres;
GRANT authenticated TO rg_shop_authenticated_d9e1eafcd419 GRANTED BY postgres;
GRANT rg_demo_anon_2d7a2e660777 TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_demo_authenticated_2d7a2e660777 TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_demo_service_2d7a2e660777 TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_legacy_anon_83a5675f724d TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_legacy_authenticated_83a5675f724d TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_legacy_service_83a5675f724d TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_owners_6315109c4d1f TO rg_demo_owner_2d7a2e660777 GRANTED BY postgres;
GRANT rg_owners_6315109c4d1f TO rg_legacy_owner_83a5675f724d GRANTED BY postgres;
GRANT rg_owners_6315109c4d1f TO rg_shop_owner_d9e1eafcd419 GRANTED BY postgres;
GRANT rg_shop_anon_d9e1eafcd419 TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_shop_authenticated_d9e1eafcd419 TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT rg_shop_service_d9e1eafcd419 TO rg_authenticator_6315109c4d1f GRANTED BY postgres;
GRANT service_role TO rg_demo_service_2d7a2e660777 GRANTED BY postgres;
GRANT service_role TO rg_legacy_service_83a5675f724d GRANTED BY postgres;
GRANT service_role TO rg_shop_service_d9e1eafcd419 GRANTED BY postgres;

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

COMMENT ON DATABASE postgres IS 'default administrative connection database';

CREATE SCHEMA auth;

ALTER SCHEMA auth OWNER TO postgres;

CREATE SCHEMA extensions;

ALTER SCHEMA extensions OWNER TO postgres;

CREATE SCHEMA proj_demo;

ALTER SCHEMA proj_demo OWNER TO rg_demo_owner_2d7a2e660777;

CREATE SCHEMA proj_legacy;

ALTER SCHEMA proj_legacy OWNER TO rg_legacy_owner_83a5675f724d;

CREATE SCHEMA proj_shop;

ALTER SCHEMA proj_shop OWNER TO rg_shop_owner_d9e1eafcd419;

CREATE SCHEMA rowgate;

ALTER SCHEMA rowgate OWNER TO postgres;

CREATE SCHEMA rowgate_idempotency;

ALTER SCHEMA rowgate_idempotency OWNER TO postgres;

CREATE FUNCTION auth.email() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('request.jwt.claim.email'::text, true), ''::text);

ALTER FUNCTION auth.email() OWNER TO postgres;

CREATE FUNCTION auth.jwt() RETURNS jsonb
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN (NULLIF(current_setting('request.jwt.claims'::text, true), ''::text))::jsonb;

ALTER FUNCTION auth.jwt() OWNER TO postgres;

CREATE FUNCTION auth.role() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('request.jwt.claim.role'::text, true), ''::text);

ALTER FUNCTION auth.role() OWNER TO postgres;

CREATE FUNCTION auth.uid() RETURNS uuid
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN (NULLIF(current_setting('request.jwt.claim.sub'::text, true), ''::text))::uuid;

ALTER FUNCTION auth.uid() OWNER TO postgres;

CREATE FUNCTION proj_shop.double(n integer) RETURNS integer
    LANGUAGE sql
    AS $$select n * 2$$;

ALTER FUNCTION proj_shop.double(n integer) OWNER TO rg_shop_owner_d9e1eafcd419;

CREATE FUNCTION rowgate.announce_ddl() RETURNS event_trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
declare
  schemas text[];
begin
  if current_setting('rowgate.announces_itself', true) = 'on' or tg_tag = 'REFRESH MATERIALIZED VIEW' then
    return;
  end if;
  if tg_tag in ('GRANT', 'REVOKE') or tg_tag like '% EXTENSION'
    or (tg_tag like 'ALTER %' and current_query() ~* '\mset\s+schema\M') then
    perform pg_notify('rowgate', '{"kind":"schema"}');
    return;
  end if;
  if tg_event = 'sql_drop' then
    schemas := array(select coalesce(schema_name, address_names[1]) from pg_event_trigger_dropped_objects());
  else
    schemas := array(
      select coalesce(schema_name, (pg_identify_object_as_address(classid, objid, objsubid)).object_names[1])
      from pg_event_trigger_ddl_commands());
  end if;
  perform pg_notify('rowgate', json_build_object('kind', 'schema', 'projectId', substr(name, 6))::text)
  from (select distinct unnest(schemas)) touched (name)
  where name ~ '^proj_[a-z0-9_]{1,32}$';
exception when others then
  raise warning 'Rowgate was not told of this change: %', sqlerrm;
end$_$;

ALTER FUNCTION rowgate.announce_ddl() OWNER TO postgres;

CREATE FUNCTION rowgate_idempotency.claim(bytea, text, bytea, bigint) RETURNS TABLE(same_request boolean, status integer, headers text, body text)
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  begin
    insert into rowgate_idempotency.records as r (id, project_id, fingerprint, expires_at)
    values ($1, $2, $3, clock_timestamp() + $4 * interval '1 millisecond')
    on conflict (id) do update set fingerprint = excluded.fingerprint, expires_at = excluded.expires_at, status = null
    where r.expires_at <= clock_timestamp();
    if not found then
      return query select r.fingerprint = $3, r.status, r.headers, encode(r.body, 'base64')
      from rowgate_idempotency.records r where r.id = $1;
    end if;
  end $_$;

ALTER FUNCTION rowgate_idempotency.claim(bytea, text, bytea, bigint) OWNER TO postgres;

CREATE FUNCTION rowgate_idempotency.store(bytea, integer, text, bytea) RETURNS void
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
    update rowgate_idempotency.records set status = $2, headers = $3, body = $4 where id = $1 and status is null
  $_$;

ALTER FUNCTION rowgate_idempotency.store(bytea, integer, text, bytea) OWNER TO postgres;

CREATE FUNCTION rowgate_idempotency.sweep(integer) RETURNS integer
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
    with gone as (
      delete from rowgate_idempotency.records where id = any (array(
        select id from rowgate_idempotency.records where expires_at <= now() order by expires_at limit $1 for update skip locked))
      returning 1)
    select count(*)::integer from gone
  $_$;

ALTER FUNCTION rowgate_idempotency.sweep(integer) OWNER TO postgres;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE proj_demo.notes (
    id integer NOT NULL,
    body text
);

ALTER TABLE proj_demo.notes OWNER TO rg_demo_owner_2d7a2e660777;

ALTER TABLE proj_demo.notes ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME proj_demo.notes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE proj_legacy.notes (
    id integer NOT NULL,
    body text
);

ALTER TABLE proj_legacy.notes OWNER TO rg_legacy_owner_83a5675f724d;

ALTER TABLE proj_legacy.notes ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME proj_legacy.notes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE proj_shop.events (
    id integer NOT NULL,
    happened_on date
);

ALTER TABLE proj_shop.events OWNER TO rg_shop_owner_d9e1eafcd419;

ALTER TABLE proj_shop.events ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME proj_shop.events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE proj_shop.orders (
    id integer NOT NULL,
    user_id uuid DEFAULT auth.uid() NOT NULL,
    product_id integer NOT NULL
);

ALTER TABLE proj_shop.orders OWNER TO rg_shop_owner_d9e1eafcd419;

ALTER TABLE proj_shop.orders ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME proj_shop.orders_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE proj_shop.products (
    id integer NOT NULL,
    name text NOT NULL,
    cost numeric NOT NULL,
    listed boolean NOT NULL
);

ALTER TABLE proj_shop.products OWNER TO rg_shop_owner_d9e1eafcd419;

CREATE TABLE rowgate.installation (
    only_row boolean DEFAULT true NOT NULL,
    authenticator text NOT NULL,
    authenticator_password text NOT NULL,
    owners_role text NOT NULL,
    CONSTRAINT installation_only_row_check CHECK (only_row)
);

ALTER TABLE rowgate.installation OWNER TO postgres;

CREATE TABLE rowgate.key_shapes (
    key_id uuid NOT NULL,
    id text NOT NULL,
    shape json NOT NULL,
    recorded_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL
);

ALTER TABLE rowgate.key_shapes OWNER TO postgres;

CREATE TABLE rowgate.keys (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    project_id text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    prefix text NOT NULL,
    name text,
    role text NOT NULL,
    permissions jsonb,
    created_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    allow_list text DEFAULT 'off'::text NOT NULL,
    CONSTRAINT keys_allow_list_check CHECK ((allow_list = ANY (ARRAY['off'::text, 'record'::text, 'enforce'::text]))),
    CONSTRAINT keys_check CHECK (((permissions IS NOT NULL) = (role = 'custom'::text)))
);

ALTER TABLE rowgate.keys OWNER TO postgres;

CREATE TABLE rowgate.migrations (
    project_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    "position" bigint NOT NULL,
    checksum text NOT NULL,
    sql text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL
);

ALTER TABLE rowgate.migrations OWNER TO postgres;

ALTER TABLE rowgate.migrations ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME rowgate.migrations_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE rowgate.projects (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    tier text NOT NULL,
    preset text NOT NULL,
    settings jsonb NOT NULL,
    jwt jsonb,
    signing_key text,
    role_suffix text NOT NULL,
    login_password text NOT NULL,
    revision integer DEFAULT 1 NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    database_url text,
    direct_url text,
    replica_urls text[] DEFAULT '{}'::text[] NOT NULL,
    state text DEFAULT 'ready'::text NOT NULL,
    policy json,
    CONSTRAINT projects_id_check CHECK ((id ~ '^[a-z0-9_]{1,32}$'::text)),
    CONSTRAINT projects_state_check CHECK ((state = ANY (ARRAY['creating'::text, 'ready'::text, 'deleting'::text])))
);

ALTER TABLE rowgate.projects OWNER TO postgres;

CREATE TABLE rowgate.version (
    version integer
);

ALTER TABLE rowgate.version OWNER TO postgres;

CREATE TABLE rowgate_idempotency.records (
    id bytea NOT NULL,
    project_id text NOT NULL COLLATE pg_catalog."C",
    fingerprint bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    status integer,
    headers text,
    body bytea
);

ALTER TABLE rowgate_idempotency.records OWNER TO postgres;

INSERT INTO proj_demo.notes (id, body) OVERRIDING SYSTEM VALUE VALUES (1, 'one');
INSERT INTO proj_demo.notes (id, body) OVERRIDING SYSTEM VALUE VALUES (2, 'two');
INSERT INTO proj_demo.notes (id, body) OVERRIDING SYSTEM VALUE VALUES (3, 'three');

INSERT INTO proj_legacy.notes (id, body) OVERRIDING SYSTEM VALUE VALUES (1, 'one');
INSERT INTO proj_legacy.notes (id, body) OVERRIDING SYSTEM VALUE VALUES (2, 'two');
INSERT INTO proj_legacy.notes (id, body) OVERRIDING SYSTEM VALUE VALUES (3, 'three');

INSERT INTO proj_shop.orders (id, user_id, product_id) OVERRIDING SYSTEM VALUE VALUES (1, '00000000-0000-4000-8000-00000000000a', 1);
INSERT INTO proj_shop.orders (id, user_id, product_id) OVERRIDING SYSTEM VALUE VALUES (2, '00000000-0000-4000-8000-00000000000b', 2);
INSERT INTO proj_shop.orders (id, user_id, product_id) OVERRIDING SYSTEM VALUE VALUES (3, '00000000-0000-4000-8000-00000000000b', 1);
INSERT INTO proj_shop.orders (id, user_id, product_id) OVERRIDING SYSTEM VALUE VALUES (4, '00000000-0000-4000-8000-00000000000a', 2);

INSERT INTO proj_shop.products (id, name, cost, listed) VALUES (1, 'Café', 2.50, true);
INSERT INTO proj_shop.products (id, name, cost, listed) VALUES (2, 'Tea', 1.25, true);
INSERT INTO proj_shop.products (id, name, cost, listed) VALUES (3, 'Prototype', 99, false);

INSERT INTO rowgate.installation (only_row, authenticator, authenticator_password, owners_role) VALUES (true, 'rg_authenticator_6315109c4d1f', 'QQChO_D2TdV09V4-r8Iulh-fYEdMSRP14BU3UC7Blmc', 'rg_owners_6315109c4d1f');

INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', '98cb3502d7f89c46693ed222d68c0a78', '{"answer":{"content":"rows"},"kind":"read","name":"products","selection":{"items":[{"field":{"name":"id","path":[]},"kind":"field"},{"field":{"name":"name","path":[]},"kind":"field"}],"order":[],"where":[{"field":{"name":"id","path":[]},"kind":"compare","operator":"eq","value":"?"}]}}', '2026-12-21 04:53:30.476505+00');
INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', '9ab3eb3901c4e542a4b572a4d51a7ede', '{"answer":{"content":"rows"},"kind":"read","name":"orders","selection":{"items":[{"field":{"name":"id","path":[]},"kind":"field"},{"inner":false,"kind":"embed","selection":{"items":[{"field":{"name":"name","path":[]},"kind":"field"}],"order":[],"where":[]},"spread":false,"target":"products"}],"order":[{"descending":true,"field":{"name":"id","path":[]}}],"where":[{"conditions":[{"field":{"name":"id","path":[]},"kind":"compare","operator":"eq","value":"?"},{"field":{"name":"id","path":[]},"kind":"compare","operator":"lt","value":"?"}],"kind":"or"}]}}', '2026-12-21 04:53:30.53675+00');
INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', '8e263c06c98b74bd2558e2d532faca48', '{"answer":{"content":"rows"},"arguments":{"kind":"json","payload":{"columns":["n"],"json":"?","missingDefault":false},"whole":true},"countsRows":false,"kind":"call","name":"double","readOnly":false,"selection":{"items":[{"kind":"all"}],"order":[],"where":[]}}', '2026-12-21 04:53:30.553429+00');
INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', 'b4f4297e76b0ae83b8ec2ffb3b522626', '{"answer":{"content":"default"},"kind":"insert","name":"events","payload":{"columns":["happened_on"],"json":"?","missingDefault":false},"selection":{"items":[{"kind":"all"}],"order":[],"where":[]}}', '2026-12-21 04:53:30.568241+00');
INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', 'cc0794b6c23205467f10796cb0f346d1', '{"answer":{"content":"default"},"kind":"update","name":"events","payload":{"columns":["happened_on"],"json":"?","missingDefault":false},"selection":{"items":[{"kind":"all"}],"order":[],"where":[{"field":{"name":"id","path":[]},"kind":"compare","operator":"eq","value":"?"}]}}', '2026-12-21 04:53:30.581987+00');
INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', '3655b98469805ed09fa21f9010dff60c', '{"answer":{"content":"default"},"kind":"delete","name":"events","selection":{"items":[{"kind":"all"}],"order":[],"where":[{"field":{"name":"id","path":[]},"kind":"compare","operator":"eq","value":"?"}]}}', '2026-12-21 04:53:30.591922+00');
INSERT INTO rowgate.key_shapes (key_id, id, shape, recorded_at) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', '1425a043d3cf18d57ce3ab429022eb1e', '{"answer":{"content":"rows"},"kind":"read","name":"products","selection":{"items":[{"kind":"all"}],"order":[],"where":[{"field":{"name":"id","path":[]},"kind":"compare","operator":"eq","value":"?"}]}}', '2026-12-21 04:53:30.608666+00');

INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('cd1cf777-dc93-47f5-9a6c-3bcb5529f6c7', 'shop', '\xd744838a7bab043ae2cf71a252f664795d98c0321c1a2fc37e90a8475fa8f9d2', 'rg_anon_c7a7fb', NULL, 'anon', NULL, '2026-12-21 04:53:29.48668+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('56739775-401c-4504-8275-6c3acc8f1fb2', 'shop', '\x68ce1344788be2a52d90d39e18dec6fac1e7efc41d454cdedf0c5a83501003e8', 'rg_service_233a36', NULL, 'service', NULL, '2026-12-21 04:53:29.489146+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('512a7440-812d-495e-bdae-bb60ee956ac4', 'legacy', '\x122b12c44778c032ea3892ee177f0d6f1406bd676ef929c13814ddcd6d3b5af3', 'rg_anon_2ab84a', NULL, 'anon', NULL, '2026-12-21 04:53:29.872995+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('46927203-53da-49cb-b7a1-94968eb76f5f', 'legacy', '\x65ffe363c7d91e2fb5f32a020721e680c32b4cd5ab4edc3a2cec5ffd94747f93', 'rg_service_cdae71', NULL, 'service', NULL, '2026-12-21 04:53:29.874301+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('f1a030af-e6ec-4e43-b495-9beac40d0339', 'demo', '\x3e5b5319b3522a162eca17f7d87ea7ff1b91d55864c7336c00702e3702c49dca', 'rg_anon_26d6a0', NULL, 'anon', NULL, '2026-12-21 04:53:29.954822+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('73cae028-d660-461a-890f-7041fa0b65dd', 'demo', '\xa26108a2cac0c4cca4fd0c43557fbdee7824d59eed65822dbd814f139192f459', 'rg_service_b8d2ae', NULL, 'service', NULL, '2026-12-21 04:53:29.956073+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('a04afccf-5222-4055-a4ca-d41d606a99e9', 'shop', '\xe17b8267b2d7a088a973e60cc4241ef155a5bf684128970f713f5100a293432f', 'rg_custom_4112b7', 'custom', 'custom', '{"orders": ["read"]}', '2026-12-21 04:53:30.279097+00', 'off');
INSERT INTO rowgate.keys (id, project_id, hash, prefix, name, role, permissions, created_at, allow_list) VALUES ('b7d2957b-355f-4570-bba4-3bbfffcf67c2', 'shop', '\x83f7e747b7c9a85d346aecec3757668dc33d91384ad9b02ab7cfe6184b9bab17', 'rg_service_2f2be4', 'listed', 'service', NULL, '2026-12-21 04:53:30.354219+00', 'enforce');

INSERT INTO rowgate.migrations (project_id, name, "position", checksum, sql, applied_at) OVERRIDING SYSTEM VALUE VALUES ('shop', '1_tables', 1, 'a13aa533f24202895f4f93431c3755abd4cb2d5cf9268a52a2b7b86e1fd1f83e', '
create table products (id int primary key, name text not null, cost numeric not null, listed boolean not null);
create table orders (
  id int generated always as identity primary key,
  user_id uuid not null default auth.uid(),
  product_id int not null references products
);
create table events (id int generated always as identity primary key, happened_on date);
create function double(n int) returns int language sql as ''select n * 2'';
alter table orders enable row level security;
create policy own_orders on orders to authenticated using (user_id = auth.uid());
grant select on products, events to anon, authenticated;
grant select, insert on orders to authenticated;', '2026-12-21 04:53:29.537339+00');
INSERT INTO rowgate.migrations (project_id, name, "position", checksum, sql, applied_at) OVERRIDING SYSTEM VALUE VALUES ('shop', '2_rows', 2, '2346cad7578b41136b3f632861131b90f091c8e2c6dbb9c4a6e9ebcf0fae9199', '
insert into products values (1, ''Café'', 2.50, true), (2, ''Tea'', 1.25, true), (3, ''Prototype'', 99, false);
insert into orders (user_id, product_id) values (''00000000-0000-4000-8000-00000000000a'', 1), (''00000000-0000-4000-8000-00000000000b'', 2);', '2026-12-21 04:53:29.792413+00');
INSERT INTO rowgate.migrations (project_id, name, "position", checksum, sql, applied_at) OVERRIDING SYSTEM VALUE VALUES ('legacy', 'notes', 3, 'da07978fb8b62b0d41b84d1e222312425604e5599a72b09f8b68476f05e5e190', '
create table notes (id int generated always as identity primary key, body text);
grant select, insert on notes to anon, authenticated;
insert into notes (body) values (''one''), (''two''), (''three'');', '2026-12-21 04:53:29.883742+00');
INSERT INTO rowgate.migrations (project_id, name, "position", checksum, sql, applied_at) OVERRIDING SYSTEM VALUE VALUES ('demo', 'notes', 4, 'da07978fb8b62b0d41b84d1e222312425604e5599a72b09f8b68476f05e5e190', '
create table notes (id int generated always as identity primary key, body text);
grant select, insert on notes to anon, authenticated;
insert into notes (body) values (''one''), (''two''), (''three'');', '2026-12-21 04:53:29.9663+00');

INSERT INTO rowgate.projects (id, name, tier, preset, settings, jwt, signing_key, role_suffix, login_password, revision, created_at, database_url, direct_url, replica_urls, state, policy) VALUES ('legacy', 'The legacy project', 'free', 'postgrest', '{"maxRows": 2, "serverTiming": true}', '{"secret": "the secret of the project legacy, for tests alone"}', 'secret:7de24e8e7efb1ee5563c78f3f66cd47f7e03d4cc5831c7eef6b9503732109d0a', '83a5675f724d', 'SBvobwuH_TZ3OP1iwtZjLswKKZPfIMqIXFm3LInM_uQ', 1, '2026-12-21 04:53:29.846844+00', NULL, NULL, '{}', 'ready', NULL);
INSERT INTO rowgate.projects (id, name, tier, preset, settings, jwt, signing_key, role_suffix, login_password, revision, created_at, database_url, direct_url, replica_urls, state, policy) VALUES ('demo', 'The demo project', 'free', 'default', '{}', '{"secret": "the secret of the project demo, for tests alone"}', 'secret:6ee1587089c881885e51077222876c82bb6d25588e93f8368dba38082addc18a', '2d7a2e660777', 'EtQhDHaslXPDhRxb2JQj_3pDFukAtkSv3Ba9KsW6pxM', 1, '2026-12-21 04:53:29.929534+00', NULL, NULL, '{}', 'ready', NULL);
INSERT INTO rowgate.projects (id, name, tier, preset, settings, jwt, signing_key, role_suffix, login_password, revision, created_at, database_url, direct_url, replica_urls, state, policy) VALUES ('shop', 'The shop project', 'pro', 'default', '{}', '{"secret": "the secret of the project shop, for tests alone", "audience": "shop-app"}', 'secret:e3b57a8e38af017c03953223a46af90de0f1d9c50864ba07423c9febb75e29ba', 'd9e1eafcd419', 'q6q4TUJXpUCCGtUREPemkzoojyKYr4r__Wii8Afmbhs', 2, '2026-12-21 04:53:29.45069+00', NULL, NULL, '{}', 'ready', '{"tables":{"products":[{"require_any_role":["operator"],"operations":["read"]},{"operations":["read"],"read_columns":{"except":["cost"]},"filter":{"listed":{"eq":true}}}],"orders":{"operations":["read","create"],"set_on_create":{"user_id":"request.jwt.claims.sub"}}}}');

INSERT INTO rowgate.version (version) VALUES (3);

INSERT INTO rowgate_idempotency.records (id, project_id, fingerprint, expires_at, status, headers, body) VALUES ('\xbcd69562020aeccea4c7663c729abc11f02f6b98d775c1818abdae22f5c88cfe', 'shop', '\xc0ef87c066ff9764966bb3fb69a2c097bccdd7bc1bcdc57cd4ff6d7e0ccf0c82', '2999-01-01 00:00:00+00', 201, '{"Vary":"Accept, Prefer, Range","Preference-Applied":"return=representation","X-Schema-Version":"f82b713a94abff7e1a293c07b33f8f58021bc5da230f388a4d6ee745a01e0957","Content-Range":"*/*","Content-Type":"application/json; charset=utf-8"}', '\x5b7b226964223a332c2270726f647563745f6964223a317d5d');
INSERT INTO rowgate_idempotency.records (id, project_id, fingerprint, expires_at, status, headers, body) VALUES ('\x51ee56348bc7030466344d514287b2c9740dbf62f687afd22163ae1a6f5826d3', 'shop', '\x914761e504bb74bc81dcbbd39e682b51aae24daf023c41c8704ee12db5d64bc3', '2999-01-01 00:00:00+00', 201, '{"Vary":"Accept, Prefer, Range","Preference-Applied":"return=representation","X-Schema-Version":"f82b713a94abff7e1a293c07b33f8f58021bc5da230f388a4d6ee745a01e0957","Content-Range":"*/*","Content-Type":"application/json; charset=utf-8"}', '\x5b7b226964223a342c2270726f647563745f6964223a327d5d');

SELECT pg_catalog.setval('proj_demo.notes_id_seq', 3, true);

SELECT pg_catalog.setval('proj_legacy.notes_id_seq', 3, true);

SELECT pg_catalog.setval('proj_shop.events_id_seq', 1, true);

SELECT pg_catalog.setval('proj_shop.orders_id_seq', 4, true);

SELECT pg_catalog.setval('rowgate.migrations_position_seq', 4, true);

ALTER TABLE ONLY proj_demo.notes
    ADD CONSTRAINT notes_pkey PRIMARY KEY (id);

ALTER TABLE ONLY proj_legacy.notes
    ADD CONSTRAINT notes_pkey PRIMARY KEY (id);

ALTER TABLE ONLY proj_shop.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id);

ALTER TABLE ONLY proj_shop.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);

ALTER TABLE ONLY proj_shop.products
    ADD CONSTRAINT products_pkey PRIMARY KEY (id);

ALTER TABLE ONLY rowgate.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (only_row);

ALTER TABLE ONLY rowgate.key_shapes
    ADD CONSTRAINT key_shapes_pkey PRIMARY KEY (key_id, id);

ALTER TABLE ONLY rowgate.keys
    ADD CONSTRAINT keys_hash_key UNIQUE (hash);

ALTER TABLE ONLY rowgate.keys
    ADD CONSTRAINT keys_pkey PRIMARY KEY (id);

ALTER TABLE ONLY rowgate.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (project_id, name);

ALTER TABLE ONLY rowgate.projects
    ADD CONSTRAINT projects_pkey PRIMARY KEY (id);

ALTER TABLE ONLY rowgate_idempotency.records
    ADD CONSTRAINT records_pkey PRIMARY KEY (id);

CREATE INDEX keys_project_id_idx ON rowgate.keys USING btree (project_id);

CREATE INDEX projects_signing_key_idx ON rowgate.projects USING btree (signing_key);

CREATE INDEX records_expires_at_idx ON rowgate_idempotency.records USING btree (expires_at);

CREATE INDEX records_project_id_idx ON rowgate_idempotency.records USING btree (project_id);

ALTER TABLE ONLY proj_shop.orders
    ADD CONSTRAINT orders_product_id_fkey FOREIGN KEY (product_id) REFERENCES proj_shop.products(id);

ALTER TABLE ONLY rowgate.key_shapes
    ADD CONSTRAINT key_shapes_key_id_fkey FOREIGN KEY (key_id) REFERENCES rowgate.keys(id) ON DELETE CASCADE;

ALTER TABLE ONLY rowgate.keys
    ADD CONSTRAINT keys_project_id_fkey FOREIGN KEY (project_id) REFERENCES rowgate.projects(id) ON DELETE CASCADE;

ALTER TABLE proj_shop.orders ENABLE ROW LEVEL SECURITY;

CREATE POLICY own_orders ON proj_shop.orders TO authenticated USING ((user_id = auth.uid()));

REVOKE CONNECT,TEMPORARY ON DATABASE postgres FROM PUBLIC;
GRANT CONNECT ON DATABASE postgres TO PUBLIC;
GRANT TEMPORARY ON DATABASE postgres TO rg_owners_6315109c4d1f;

GRANT USAGE ON SCHEMA auth TO PUBLIC;

GRANT USAGE ON SCHEMA extensions TO PUBLIC;

GRANT USAGE ON SCHEMA proj_demo TO rg_demo_anon_2d7a2e660777;
GRANT USAGE ON SCHEMA proj_demo TO rg_demo_authenticated_2d7a2e660777;
GRANT USAGE ON SCHEMA proj_demo TO rg_demo_service_2d7a2e660777;
GRANT USAGE ON SCHEMA proj_demo TO rg_demo_login_2d7a2e660777;

GRANT USAGE ON SCHEMA proj_legacy TO rg_legacy_anon_83a5675f724d;
GRANT USAGE ON SCHEMA proj_legacy TO rg_legacy_authenticated_83a5675f724d;
GRANT USAGE ON SCHEMA proj_legacy TO rg_legacy_service_83a5675f724d;
GRANT USAGE ON SCHEMA proj_legacy TO rg_legacy_login_83a5675f724d;

GRANT USAGE ON SCHEMA proj_shop TO rg_shop_anon_d9e1eafcd419;
GRANT USAGE ON SCHEMA proj_shop TO rg_shop_authenticated_d9e1eafcd419;
GRANT USAGE ON SCHEMA proj_shop TO rg_shop_service_d9e1eafcd419;
GRANT USAGE ON SCHEMA proj_shop TO rg_shop_login_d9e1eafcd419;

GRANT USAGE ON SCHEMA rowgate_idempotency TO rg_authenticator_6315109c4d1f;

REVOKE ALL ON FUNCTION proj_shop.double(n integer) FROM PUBLIC;
GRANT ALL ON FUNCTION proj_shop.double(n integer) TO rg_shop_service_d9e1eafcd419;
GRANT ALL ON FUNCTION proj_shop.double(n integer) TO rg_shop_login_d9e1eafcd419;

REVOKE ALL ON FUNCTION rowgate_idempotency.claim(bytea, text, bytea, bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION rowgate_idempotency.claim(bytea, text, bytea, bigint) TO rg_authenticator_6315109c4d1f;

REVOKE ALL ON FUNCTION rowgate_idempotency.store(bytea, integer, text, bytea) FROM PUBLIC;
GRANT ALL ON FUNCTION rowgate_idempotency.store(bytea, integer, text, bytea) TO rg_authenticator_6315109c4d1f;

REVOKE ALL ON FUNCTION rowgate_idempotency.sweep(integer) FROM PUBLIC;
GRANT ALL ON FUNCTION rowgate_idempotency.sweep(integer) TO rg_authenticator_6315109c4d1f;

GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_demo.notes TO rg_demo_service_2d7a2e660777;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_demo.notes TO rg_demo_login_2d7a2e660777;
GRANT SELECT,INSERT ON TABLE proj_demo.notes TO anon;
GRANT SELECT,INSERT ON TABLE proj_demo.notes TO authenticated;

GRANT ALL ON SEQUENCE proj_demo.notes_id_seq TO rg_demo_service_2d7a2e660777;
GRANT ALL ON SEQUENCE proj_demo.notes_id_seq TO rg_demo_login_2d7a2e660777;

GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_legacy.notes TO rg_legacy_service_83a5675f724d;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_legacy.notes TO rg_legacy_login_83a5675f724d;
GRANT SELECT,INSERT ON TABLE proj_legacy.notes TO anon;
GRANT SELECT,INSERT ON TABLE proj_legacy.notes TO authenticated;

GRANT ALL ON SEQUENCE proj_legacy.notes_id_seq TO rg_legacy_service_83a5675f724d;
GRANT ALL ON SEQUENCE proj_legacy.notes_id_seq TO rg_legacy_login_83a5675f724d;

GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_shop.events TO rg_shop_service_d9e1eafcd419;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_shop.events TO rg_shop_login_d9e1eafcd419;
GRANT SELECT ON TABLE proj_shop.events TO anon;
GRANT SELECT ON TABLE proj_shop.events TO authenticated;

GRANT ALL ON SEQUENCE proj_shop.events_id_seq TO rg_shop_service_d9e1eafcd419;
GRANT ALL ON SEQUENCE proj_shop.events_id_seq TO rg_shop_login_d9e1eafcd419;

GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_shop.orders TO rg_shop_service_d9e1eafcd419;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_shop.orders TO rg_shop_login_d9e1eafcd419;
GRANT SELECT,INSERT ON TABLE proj_shop.orders TO authenticated;

GRANT ALL ON SEQUENCE proj_shop.orders_id_seq TO rg_shop_service_d9e1eafcd419;
GRANT ALL ON SEQUENCE proj_shop.orders_id_seq TO rg_shop_login_d9e1eafcd419;

GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_shop.products TO rg_shop_service_d9e1eafcd419;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE proj_shop.products TO rg_shop_login_d9e1eafcd419;
GRANT SELECT ON TABLE proj_shop.products TO anon;
GRANT SELECT ON TABLE proj_shop.products TO authenticated;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_demo GRANT ALL ON SEQUENCES  TO rg_demo_service_2d7a2e660777;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_demo GRANT ALL ON SEQUENCES  TO rg_demo_login_2d7a2e660777;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 IN SCHEMA proj_demo GRANT ALL ON SEQUENCES  TO rg_demo_service_2d7a2e660777;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 IN SCHEMA proj_demo GRANT ALL ON SEQUENCES  TO rg_demo_login_2d7a2e660777;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_demo GRANT ALL ON FUNCTIONS  TO rg_demo_service_2d7a2e660777;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_demo GRANT ALL ON FUNCTIONS  TO rg_demo_login_2d7a2e660777;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 IN SCHEMA proj_demo GRANT ALL ON FUNCTIONS  TO rg_demo_service_2d7a2e660777;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 IN SCHEMA proj_demo GRANT ALL ON FUNCTIONS  TO rg_demo_login_2d7a2e660777;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_demo GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_demo_service_2d7a2e660777;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_demo GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_demo_login_2d7a2e660777;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 IN SCHEMA proj_demo GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_demo_service_2d7a2e660777;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 IN SCHEMA proj_demo GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_demo_login_2d7a2e660777;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_legacy GRANT ALL ON SEQUENCES  TO rg_legacy_service_83a5675f724d;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_legacy GRANT ALL ON SEQUENCES  TO rg_legacy_login_83a5675f724d;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d IN SCHEMA proj_legacy GRANT ALL ON SEQUENCES  TO rg_legacy_service_83a5675f724d;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d IN SCHEMA proj_legacy GRANT ALL ON SEQUENCES  TO rg_legacy_login_83a5675f724d;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_legacy GRANT ALL ON FUNCTIONS  TO rg_legacy_service_83a5675f724d;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_legacy GRANT ALL ON FUNCTIONS  TO rg_legacy_login_83a5675f724d;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d IN SCHEMA proj_legacy GRANT ALL ON FUNCTIONS  TO rg_legacy_service_83a5675f724d;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d IN SCHEMA proj_legacy GRANT ALL ON FUNCTIONS  TO rg_legacy_login_83a5675f724d;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_legacy GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_legacy_service_83a5675f724d;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_legacy GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_legacy_login_83a5675f724d;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d IN SCHEMA proj_legacy GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_legacy_service_83a5675f724d;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d IN SCHEMA proj_legacy GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_legacy_login_83a5675f724d;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_shop GRANT ALL ON SEQUENCES  TO rg_shop_service_d9e1eafcd419;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_shop GRANT ALL ON SEQUENCES  TO rg_shop_login_d9e1eafcd419;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 IN SCHEMA proj_shop GRANT ALL ON SEQUENCES  TO rg_shop_service_d9e1eafcd419;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 IN SCHEMA proj_shop GRANT ALL ON SEQUENCES  TO rg_shop_login_d9e1eafcd419;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_shop GRANT ALL ON FUNCTIONS  TO rg_shop_service_d9e1eafcd419;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_shop GRANT ALL ON FUNCTIONS  TO rg_shop_login_d9e1eafcd419;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 IN SCHEMA proj_shop GRANT ALL ON FUNCTIONS  TO rg_shop_service_d9e1eafcd419;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 IN SCHEMA proj_shop GRANT ALL ON FUNCTIONS  TO rg_shop_login_d9e1eafcd419;

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_shop GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_shop_service_d9e1eafcd419;
ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA proj_shop GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_shop_login_d9e1eafcd419;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 IN SCHEMA proj_shop GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_shop_service_d9e1eafcd419;
ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 IN SCHEMA proj_shop GRANT SELECT,INSERT,DELETE,UPDATE ON TABLES  TO rg_shop_login_d9e1eafcd419;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_demo_owner_2d7a2e660777 REVOKE ALL ON FUNCTIONS  FROM PUBLIC;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_legacy_owner_83a5675f724d REVOKE ALL ON FUNCTIONS  FROM PUBLIC;

ALTER DEFAULT PRIVILEGES FOR ROLE rg_shop_owner_d9e1eafcd419 REVOKE ALL ON FUNCTIONS  FROM PUBLIC;

CREATE EVENT TRIGGER rowgate_ddl ON ddl_command_end
   EXECUTE FUNCTION rowgate.announce_ddl();

ALTER EVENT TRIGGER rowgate_ddl OWNER TO postgres;

CREATE EVENT TRIGGER rowgate_drop ON sql_drop
   EXECUTE FUNCTION rowgate.announce_ddl();

ALTER EVENT TRIGGER rowgate_drop OWNER TO postgres;
