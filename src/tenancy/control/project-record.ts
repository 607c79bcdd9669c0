import { setTimeout as sleep } from 'node:timers/promises';
import { errors } from '@rowgate/errors';
import type { PolicyDocument } from '@rowgate/policy';
import type { JwtConfig } from '@engine/auth';
import { POSTGREST_SETTINGS, PROJECT_SETTINGS, type Settings, SUPABASE_SETTINGS } from '@engine/caller';
import { PROJECT_ID } from './names';
import { type Session, tryLock } from './session';

const LOCK_POLL_MS = 50;

export const TIER_NAMES = ['free', 'pro', 'enterprise'] as const;
export type Tier = (typeof TIER_NAMES)[number];

export const TIERS: Readonly<Record<Tier, { readonly statementTimeoutMs: number; readonly maxEmbedDepth: number }>> = {
  free: { statementTimeoutMs: 5_000, maxEmbedDepth: 2 },
  pro: { statementTimeoutMs: 15_000, maxEmbedDepth: 3 },
  enterprise: { statementTimeoutMs: 30_000, maxEmbedDepth: 5 },
};

export const PRESET_NAMES = ['default', 'postgrest', 'supabase'] as const;
export type Preset = (typeof PRESET_NAMES)[number];

const PRESETS: Readonly<Record<Preset, Settings>> = {
  default: PROJECT_SETTINGS,
  postgrest: POSTGREST_SETTINGS,
  supabase: SUPABASE_SETTINGS,
};

/** A row of `rowgate.projects`. */
export interface ProjectRecord {
  readonly id: string;
  readonly name: string;
  readonly tier: Tier;
  readonly preset: Preset;
  /** Only the settings that were given one by one, and the `dateOrder` that it was made with. */
  readonly settings: Partial<Settings>;
  readonly jwt: JwtConfig | null;
  readonly policy: PolicyDocument | null;
  readonly roleSuffix: string;
  /** Grows with each update. */
  readonly revision: number;
  readonly createdAt: string;
  /** Null in the control database. All these URLs are secrets. */
  readonly databaseUrl: string | null;
  readonly directUrl: string | null;
  readonly replicaUrls: readonly string[];
  /** Only a project in another database is ever seen unfinished. */
  readonly state: 'creating' | 'ready' | 'deleting';
}

/** Selects a `ProjectRecord` from `rowgate.projects p`. */
export const PROJECT_COLUMNS = `p.id, p.name, p.tier, p.preset, p.settings, p.jwt, p.role_suffix as "roleSuffix",
  p.revision, to_json(p.created_at) as "createdAt", p.state, p.policy,
  p.database_url as "databaseUrl", p.direct_url as "directUrl", p.replica_urls as "replicaUrls"`;

export function effectiveSettings({ preset, settings }: ProjectRecord): Settings {
  return { ...PRESETS[preset], ...settings };
}

type Locking = '' | 'for key share' | 'for no key update';

/** Reads a whole project, or throws. `for key share` holds off its deletion; `for no key update` other updates too. */
export async function readProject(session: Session, id: string, locking: Locking = ''): Promise<ProjectRecord> {
  const project = await readProjectInAnyState(session, id, locking);
  if (project.state !== 'ready') throw errors.projectUnfinished(id, project.state);
  return project;
}

export async function readProjectInAnyState(
  session: Session,
  id: string,
  locking: Locking = '',
): Promise<ProjectRecord> {
  if (!PROJECT_ID.test(id)) throw errors.projectNotFound(id);
  const sql = `select ${PROJECT_COLUMNS} from rowgate.projects p where id = $1 ${locking}`;
  const [project] = (await session.query<ProjectRecord>(sql, [id])).rows;
  if (!project) throw errors.projectNotFound(id);
  return project;
}

/**
 * Waits, in the project's own database, until no other transaction is migrating or deleting it. A statement that waited
 * would hold a snapshot, for which the holder's `CREATE INDEX CONCURRENTLY` would wait in turn.
 */
export async function lockProject(session: Session, id: string): Promise<void> {
  while (!(await tryLock(session, `project:${id}`))) await sleep(LOCK_POLL_MS);
}
