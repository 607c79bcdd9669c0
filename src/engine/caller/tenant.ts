import type { DateOrder } from '@rowgate/ast';
import type { ResourceSettings } from '@rowgate/resources';
import type { Pool } from 'pg';
import type { RateLimit } from '@platform/config';
import type { FunctionName } from '@platform/database';

/** What a project can change one by one, or take whole from a preset. */
export interface Settings extends ResourceSettings {
  readonly defaultReturn: 'representation' | 'minimal';
  readonly requireFilter: boolean;
  readonly anonWrites: boolean;
  readonly maxRows: number | null;
  readonly aggregates: boolean;
  readonly spreadsheetCsv: boolean;
  readonly exposeHeaders: boolean;
  /** Whether `Accept: application/vnd.pgrst.plan` is answered. */
  readonly plans: boolean;
  readonly txEnd: 'commit' | 'commit-allow-override' | 'rollback' | 'rollback-allow-override';
  readonly serverTiming: boolean;
  /** Whether an aliased embed also answers to its table's name in filters. */
  readonly legacyTargetNames: boolean;
  /** Null leaves it to the server's `DateStyle`. A new project is stored with `iso`. */
  readonly dateOrder: DateOrder | null;
  /** A project's further schemas that a profile header may pick. */
  readonly schemas: readonly string[];
  /** The form of the document at the root. */
  readonly openapi: 'openapi3' | 'swagger2';
  /** How a project's answers show pgvector's values. A single database always gives strings. */
  readonly vectorFormat: 'array' | 'string';
  /** The tables whose reads are cached, each with its lifetime in seconds. */
  readonly cache: Readonly<Record<string, number>> | null;
  /** For these three, null leaves it to the instance's variables. */
  readonly rateLimit: RateLimit | null;
  readonly maxCost: number | null;
  readonly maxPlannedRows: number | null;
}

export const PROJECT_SETTINGS: Settings = {
  defaultReturn: 'representation',
  requireFilter: true,
  anonWrites: false,
  maxRows: 1000,
  aggregates: true,
  spreadsheetCsv: true,
  exposeHeaders: true,
  plans: false,
  txEnd: 'commit',
  serverTiming: false,
  legacyTargetNames: true,
  dateOrder: null,
  schemas: [],
  openapi: 'openapi3',
  vectorFormat: 'array',
  cache: null,
  rateLimit: null,
  maxCost: null,
  maxPlannedRows: null,
  limit: { default: 10, max: 100 },
  allowPrimaryKeysInInput: true,
};

export const POSTGREST_SETTINGS: Settings = {
  ...PROJECT_SETTINGS,
  defaultReturn: 'minimal',
  requireFilter: false,
  anonWrites: true,
  maxRows: null,
  aggregates: false,
  spreadsheetCsv: false,
  exposeHeaders: false,
};

export const SUPABASE_SETTINGS: Settings = {
  ...POSTGREST_SETTINGS,
  requireFilter: true,
  maxRows: 1000,
  exposeHeaders: true,
  openapi: 'swagger2',
  vectorFormat: 'string',
};

export type DatabaseSettings = Readonly<Record<string, string>>;

/** What makes PostgreSQL read dates in the order of the settings. The style in which it writes them stays. */
export const dateStyleOf = ({ dateOrder }: Settings): DatabaseSettings =>
  dateOrder === 'dmy' || dateOrder === 'mdy' ? { datestyle: dateOrder } : {};

/** Everything that the pipeline knows about whose data it serves. Immutable; a change makes a new one. */
export interface Tenant {
  /** The project's id. Empty in single-database mode. */
  readonly id: string;
  /** When the project was made, in milliseconds, which tells it from a deleted one that had its id. */
  readonly createdAt?: number;
  /** True for a project, whose database holds other tenants that it must not learn about. */
  readonly isolated: boolean;
  /** The name in a profile header to the schema that it means. The first is the default. */
  readonly profiles: ReadonlyMap<string, string>;
  /** What the name of each further schema of a project starts with, and its migrations leave out. */
  readonly furtherPrefix?: string;
  /** Schemas that follow the request's own on the `search_path`. */
  readonly extraSearchPath: readonly string[];
  readonly settings: Settings;
  /** The name of a project's preset. */
  readonly preset?: string;
  readonly maxEmbedDepth: number | null;
  /** Set in every transaction: a project's `statement_timeout`, a single database's `app.settings.*`. */
  readonly databaseSettings: DatabaseSettings;
  /** Set in the transactions of one role, over `databaseSettings`. */
  readonly roleSettings: ReadonlyMap<string, DatabaseSettings>;
  /** The function settings that apply to the whole transaction. */
  readonly hoistedSettings: readonly string[];
  /** A function to call before each request's statement. */
  readonly preRequest: FunctionName | null;
  readonly preparedStatements: boolean;
  readonly pools: TenantPools;
}

export const showsVectorArrays = ({ isolated, settings }: Tenant): boolean =>
  isolated && settings.vectorFormat === 'array';

export interface TenantPools {
  /** Runs SQL that the compiler wrote. */
  readonly shared: Pool;
  /** Reads `pg_catalog`. */
  readonly introspection: Pool;
  /** For a database that connects on demand. Await it before each use of a pool. */
  readonly open?: () => Promise<void> | undefined;
  /** For a tenant whose reads may run elsewhere than its writes. */
  readonly router?: PoolRouter;
}

export interface PoolRouter {
  /** A pool that has every acknowledged write of the tenant, if there is one beside the shared pool. */
  poolForRead(headers: Readonly<Record<string, string | undefined>>): Promise<Pool | undefined>;
  /** Whether a read that failed like this on such a pool may still succeed on the shared one. */
  mayFallBack(error: unknown): boolean;
  /** Await it between a commit and its answer. It gives the headers for that answer. */
  committed(): Promise<Readonly<Record<string, string>>>;
}
