import { setTimeout as delay } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Catalog } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { StartupError } from '@platform/config';
import { ChangeFeed, Connections } from '@platform/database';
import { HttpOptions } from '@platform/http';
import { Readiness } from '@platform/monitoring';
import { type CacheCounts, Log, Metrics, PoolMetrics } from '@platform/observability';
import { TokenVerifier } from '@engine/auth';
import type { Tenant } from '@engine/caller';
import { SchemaSource } from '@engine/schema';
import {
  logLevelOf,
  needsRestart,
  OPTION_NAMES,
  type PostgrestConfig,
  readPostgrestConfig,
} from '@hosts/postgrest-config';
import { httpSettingsOf, tenantOf } from './apply-config';
import { readInDatabaseConfig, readRoleSettings } from './in-database-config';
import { missingNames } from './missing-names';
import { Notices } from './notices';
import { RoleCallers } from './role-callers';
import { StartupConfig } from './startup-config';

/** A database that answers this soon is served from the first request; a slower one does not hold up the start. */
const START_WAIT_MS = 1000;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

interface Loaded {
  readonly config: PostgrestConfig;
  readonly tenant: Tenant;
  readonly callers: RoleCallers;
}

/** Holds the one tenant, and replaces it whole whenever the configuration is read again. */
@Injectable()
export class SingleDatabase implements OnModuleInit, OnModuleDestroy {
  private readonly tokenCounts: CacheCounts;
  private loaded: Loaded | undefined;
  private loading: Promise<void> = Promise.resolve();
  private queued = false;
  private failures = 0;
  private retry: NodeJS.Timeout | undefined;
  private stopped = false;

  constructor(
    private readonly startup: StartupConfig,
    private readonly connections: Connections,
    private readonly feed: ChangeFeed,
    private readonly schemas: SchemaSource,
    private readonly verifier: TokenVerifier,
    private readonly http: HttpOptions,
    private readonly log: Log,
    private readonly notices: Notices,
    readiness: Readiness,
    metrics: Metrics,
    pools: PoolMetrics,
  ) {
    pools.watch('shared', () => [connections.control]);
    this.tokenCounts = metrics.cache('token', () => this.loaded?.callers.cachedTokens ?? 0);
    readiness.add('schema', () => this.catalog());
  }

  /** Nothing is served before the database's part of the configuration is known, for it may tighten the rest. */
  get current(): Loaded {
    if (this.loaded === undefined) {
      throw errors.schemaUnavailable().with({ message: 'The configuration has not yet been read from the database' });
    }
    return this.loaded;
  }

  async catalog(): Promise<Catalog> {
    const { tenant, config } = this.current;
    return (await this.schemas.view(tenant, config.options['db-anon-role'] ?? '')).catalog;
  }

  async onModuleInit(): Promise<void> {
    this.notices.warn(this.startup.warnings);
    this.http.current = httpSettingsOf(this.startup.options);
    // Either kind of reload does both: new roles come with a new schema, and their settings are configuration.
    this.feed.changes.subscribe(({ kind }) => {
      if (kind === 'config') this.schemas.invalidate('');
      void this.reload();
    });
    await Promise.race([this.reload(), delay(START_WAIT_MS, undefined, { ref: false })]);
  }

  onModuleDestroy(): void {
    this.stopped = true;
    clearTimeout(this.retry);
  }

  /** One load runs at a time, and any number of requests for another share the next. */
  private reload(): Promise<void> {
    if (this.queued) return this.loading;
    this.queued = true;
    this.loading = this.loading.then(async () => {
      this.queued = false;
      clearTimeout(this.retry);
      try {
        if (!this.stopped) await this.load();
        this.failures = 0;
      } catch (error) {
        this.retryLater(error);
      }
    });
    return this.loading;
  }

  private async load(): Promise<void> {
    const { source } = this.startup;
    const pool = this.connections.control;
    const inDatabase = await readInDatabaseConfig(pool, readPostgrestConfig(source).options);
    const config = readPostgrestConfig(source, inDatabase);
    const tenant = tenantOf(config, await readRoleSettings(pool), pool);
    const missing = await missingNames(pool, config.options);

    this.loaded = { config, tenant, callers: new RoleCallers(tenant, config, this.verifier, this.tokenCounts) };
    this.http.current = httpSettingsOf(config.options);
    this.log.level = logLevelOf(config.options, source.env);
    this.notices.warn([...config.warnings, ...missing, ...this.awaitingRestart(config)]);
    // Only a head start: a request that needs the catalog reports its own failure.
    this.catalog().catch(() => undefined);
  }

  private awaitingRestart({ options }: PostgrestConfig): string[] {
    const changed = OPTION_NAMES.filter((name) => needsRestart(name) && options[name] !== this.startup.options[name]);
    return changed.map((name) => `${name} has changed, which takes a restart`);
  }

  private retryLater(error: unknown): void {
    if (this.stopped) return;
    const outcome = this.loaded === undefined ? 'requests get 503 meanwhile' : 'the last good one stays in force';
    this.notices.warn([`The configuration cannot be loaded, and ${outcome}: ${describe(error)}`]);
    // A wrong value waits for the reload that announces its mending, unless nothing is being served anyway.
    if (error instanceof StartupError && this.loaded !== undefined) return;
    const wait = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    this.retry = setTimeout(() => void this.reload(), wait);
  }
}

/** A connection refused on several addresses has a code and no message. */
function describe(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message === '' ? String(code) : message;
}
