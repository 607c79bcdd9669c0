/** The control schema, as the steps that build it. Version n is the first n steps. Append; never edit a step. */
export const CONTROL_VERSIONS: readonly string[] = [
  `
  create table rowgate.installation (
    only_row boolean primary key default true check (only_row),
    authenticator text not null,
    authenticator_password text not null,
    owners_role text not null
  );

  create table rowgate.projects (
    id text collate "C" primary key check (id ~ '^[a-z0-9_]{1,32}$'),
    name text not null,
    tier text not null,
    preset text not null,
    settings jsonb not null,
    jwt jsonb,
    signing_key text,
    role_suffix text not null,
    login_password text not null,
    revision integer not null default 1,
    created_at timestamptz not null default now()
  );
  create index on rowgate.projects (signing_key);

  create table rowgate.keys (
    id uuid primary key default gen_random_uuid(),
    project_id text collate "C" not null references rowgate.projects on delete cascade,
    hash bytea not null unique,
    prefix text not null,
    name text,
    role text not null,
    permissions jsonb check ((permissions is not null) = (role = 'custom')),
    created_at timestamptz not null default clock_timestamp()
  );
  create index on rowgate.keys (project_id);

  create table rowgate.migrations (
    project_id text collate "C" not null references rowgate.projects on delete cascade,
    name text not null,
    position bigint generated always as identity,
    checksum text not null,
    sql text not null,
    applied_at timestamptz not null default now(),
    primary key (project_id, name)
  );
  `,
  `
  alter table rowgate.projects
    add database_url text,
    add direct_url text,
    add replica_urls text[] not null default '{}',
    add state text not null default 'ready' check (state in ('creating', 'ready', 'deleting'));

  -- Migrations are recorded in the project's own database, which may not be the one that has its row.
  alter table rowgate.migrations drop constraint migrations_project_id_fkey;
  `,
  `
  alter table rowgate.projects add policy json;
  alter table rowgate.keys add allow_list text not null default 'off' check (allow_list in ('off', 'record', 'enforce'));

  create table rowgate.key_shapes (
    key_id uuid not null references rowgate.keys on delete cascade,
    id text not null,
    shape json not null,
    recorded_at timestamptz not null default clock_timestamp(),
    primary key (key_id, id)
  );
  `,
  `
  -- These URLs were taken while libpq's parameters went unchecked. The mark keeps them opening as they did.
  create function rowgate.unchecked(url text) returns text language sql return
    case when url ~ ('[?&](channel_binding|target_session_attrs|require(_auth|ssl|peer)|hostaddr|dbname|service|passfile'
                     '|gssencmode|ssl(crl|crldir|certmode|sni)|(ssl_m..|min)_protocol_version|(scram|oauth)_[a-z_]+)=')
         then url || '&rowgate_unchecked=1' else url end;
  update rowgate.projects
  set database_url = rowgate.unchecked(database_url), direct_url = rowgate.unchecked(direct_url),
      replica_urls = array(select rowgate.unchecked(url) from unnest(replica_urls) url);
  drop function rowgate.unchecked;
  `,
  `
  alter table rowgate.migrations add skipped jsonb not null default '[]';

  -- A migration that needs several transactions, while some of them have committed.
  create table rowgate.unfinished_migrations (
    project_id text collate "C" not null,
    name text not null,
    done integer not null,
    checksum text not null,
    skipped jsonb not null,
    in_doubt boolean not null,
    primary key (project_id, name)
  );

  -- What each project has put in the publication supabase_realtime. A null stands for all its tables.
  create table rowgate.published_tables (
    project_id text collate "C" not null,
    relation regclass,
    unique (project_id, relation)
  );
  `,
];
