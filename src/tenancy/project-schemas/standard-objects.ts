import { escapeIdentifier as quote } from 'pg';
import { everyoneOf, oneRow, physicalSchema, type ProjectRecord, rolesOf, type Session } from '@tenancy/control';
import { createSchemaSql } from './create-schema';

/** Migrations use these without creating them. Each project gets its own. */
export const STANDARD_SCHEMAS = ['auth', 'realtime', 'storage'] as const;
type StandardSchema = (typeof STANDARD_SCHEMAS)[number];

const TIMES = 'created_at timestamptz default now(), updated_at timestamptz default now()';
const API_ROLES = 'anon, authenticated, service_role';

// Rowgate fills few of these columns. Seeds, dumps and views name the others.
const users = (auth: string): string => `
  create table ${auth}.users (
    instance_id uuid, id uuid primary key, aud varchar(255), role varchar(255), email varchar(255),
    encrypted_password varchar(255), email_confirmed_at timestamptz, invited_at timestamptz,
    confirmation_token varchar(255), confirmation_sent_at timestamptz,
    recovery_token varchar(255), recovery_sent_at timestamptz,
    email_change_token_new varchar(255), email_change varchar(255), email_change_sent_at timestamptz,
    last_sign_in_at timestamptz, raw_app_meta_data jsonb default '{}', raw_user_meta_data jsonb default '{}',
    is_super_admin boolean, ${TIMES},
    phone text, phone_confirmed_at timestamptz, phone_change text default '',
    phone_change_token varchar(255) default '', phone_change_sent_at timestamptz,
    confirmed_at timestamptz generated always as (least(email_confirmed_at, phone_confirmed_at)) stored,
    email_change_token_current varchar(255) default '', email_change_confirm_status smallint default 0,
    banned_until timestamptz, reauthentication_token varchar(255) default '', reauthentication_sent_at timestamptz,
    is_sso_user boolean not null default false, deleted_at timestamptz, is_anonymous boolean not null default false
  );
  create index on ${auth}.users (email)`;

const messages = (realtime: string): string => `
  create table ${realtime}.messages (
    id uuid primary key default gen_random_uuid(), topic text not null, extension text not null, event text,
    payload jsonb, private boolean default false,
    inserted_at timestamp not null default now(), updated_at timestamp not null default now()
  );
  alter table ${realtime}.messages enable row level security;
  create function ${realtime}.topic() returns text language sql stable
    return nullif(current_setting('realtime.topic', true), '');
  grant select, insert, update on ${realtime}.messages to ${API_ROLES};
  grant execute on function ${realtime}.topic to ${API_ROLES}`;

const files = (storage: string): string => `
  create table ${storage}.buckets (
    id text primary key, name text not null unique, owner uuid, ${TIMES}, public boolean default false,
    avif_autodetection boolean default false, file_size_limit bigint, allowed_mime_types text[], owner_id text
  );
  create table ${storage}.objects (
    id uuid primary key default gen_random_uuid(), bucket_id text references ${storage}.buckets, name text, owner uuid,
    ${TIMES}, last_accessed_at timestamptz default now(), metadata jsonb,
    path_tokens text[] generated always as (string_to_array(name, '/')) stored,
    version text, owner_id text, user_metadata jsonb, unique (bucket_id, name)
  );
  alter table ${storage}.buckets enable row level security;
  alter table ${storage}.objects enable row level security;
  create function ${storage}.foldername(name text) returns text[] language sql immutable
    return (string_to_array(name, '/'))[:cardinality(string_to_array(name, '/')) - 1];
  create function ${storage}.filename(name text) returns text language sql immutable return split_part(name, '/', -1);
  create function ${storage}.extension(name text) returns text language sql immutable
    return split_part(split_part(name, '/', -1), '.', -1);
  grant all on ${storage}.buckets, ${storage}.objects to ${API_ROLES};
  grant execute on function ${storage}.foldername, ${storage}.filename, ${storage}.extension to ${API_ROLES}`;

const TABLES = {
  'auth.users': { schema: 'auth', table: 'users', sql: users },
  'realtime.messages': { schema: 'realtime', table: 'messages', sql: messages },
  'storage.objects': { schema: 'storage', table: 'objects', sql: files },
} as const;

/** What a migration may count on: a schema, a table with what goes with it, or the role that stands for `PUBLIC`. */
export type Standard = StandardSchema | keyof typeof TABLES | 'everyone';

/** What has to exist for a name in one of the standard schemas. */
export function standardFor(schema: string, name?: string): Standard | undefined {
  if (schema === 'auth') return name === 'users' ? 'auth.users' : schema;
  if (schema === 'realtime') return name === 'messages' || name === 'topic' ? 'realtime.messages' : schema;
  return undefined;
}

async function isMissing(session: Session, lookUp: string, name: string): Promise<boolean> {
  return (await oneRow<{ missing: boolean }>(session, `select ${lookUp}($1) is null as missing`, [name])).missing;
}

async function ensureEveryone(session: Session, project: ProjectRecord): Promise<void> {
  const everyone = quote(everyoneOf(project));
  const { anon, authenticated, service, login } = rolesOf(project);
  if (!(await isMissing(session, 'to_regrole', everyone))) return;
  const members = [anon, authenticated, service, login].map(quote).join(', ');
  await session.query(`create role ${everyone} nologin role ${members}`);
}

/** Creates it if it is missing. The session is the control user's, and is so again afterwards. */
export async function ensureStandard(session: Session, project: ProjectRecord, standard: Standard): Promise<void> {
  if (standard === 'everyone') return ensureEveryone(session, project);
  const table = standard in TABLES ? TABLES[standard as keyof typeof TABLES] : undefined;
  const logical = table?.schema ?? standard;
  const schema = quote(physicalSchema(project.id, logical));
  const { owner, anon, authenticated } = rolesOf(project);
  if (await isMissing(session, 'to_regnamespace', schema)) {
    await session.query(`
      ${createSchemaSql(project, logical)};
      grant usage on schema ${schema} to ${quote(anon)}, ${quote(authenticated)}`);
  }
  if (table && (await isMissing(session, 'to_regclass', `${schema}.${table.table}`))) {
    await session.query(`set local role ${quote(owner)}; ${table.sql(schema)}; set local role none`);
  }
}
