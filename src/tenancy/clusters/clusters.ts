import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { ChangeFeed } from '@platform/database';
import { Log, PoolMetrics } from '@platform/observability';
import {
  ControlDatabase,
  FeatureTables,
  type HostDatabase,
  type ProjectRecord,
  readProject,
  UnfitDatabaseError,
} from '@tenancy/control';
import { type RemoteAddress, RemoteDatabase } from './remote-database';

const keyOf = ({ databaseUrl, directUrl }: RemoteAddress): string => JSON.stringify([databaseUrl, directUrl]);

/** Finds the database that a project lives in. Projects with the same URLs share its pools and its listener. */
@Injectable()
export class Clusters implements OnApplicationShutdown {
  private readonly remotes = new Map<string, RemoteDatabase>();

  constructor(
    private readonly config: AppConfig,
    private readonly control: ControlDatabase,
    private readonly feed: ChangeFeed,
    private readonly log: Log,
    private readonly tables: FeatureTables,
    metrics: PoolMetrics,
  ) {
    const hosts = (): HostDatabase[] => [control, ...this.remotes.values()];
    metrics.watch('shared', () => hosts().map(({ shared }) => shared));
    metrics.watch('control', () => hosts().map(({ connections }) => connections.control));
  }

  get inUse(): HostDatabase[] {
    return [this.control, ...[...this.remotes.values()].filter((remote) => remote.inUse)];
  }

  /** Connects to nothing, so a cluster that is down cannot hold up the lookup of keys. */
  hostOf({ id, databaseUrl, directUrl }: Pick<ProjectRecord, 'id' | 'databaseUrl' | 'directUrl'>): HostDatabase {
    if (databaseUrl === null) return this.control;
    const address = { databaseUrl, directUrl };
    const remote = this.remotes.get(keyOf(address)) ?? this.create(address);
    this.remotes.set(keyOf(address), remote);
    remote.residents.add(id);
    return remote;
  }

  async locate(id: string): Promise<{ project: ProjectRecord; host: HostDatabase }> {
    const project = await this.control.transaction((session) => readProject(session, id));
    return { project, host: this.hostOf(project) };
  }

  /** Prepares a database that an operator has named, or tells the operator why it cannot hold projects. */
  async vet(address: RemoteAddress): Promise<void> {
    if (this.remotes.has(keyOf(address))) return;
    const candidate = this.create(address);
    try {
      await candidate.open()?.catch((error: unknown) => {
        throw errors.databaseUnfit(problemsOf(error));
      });
      if (candidate.installation.authenticator === this.control.installation.authenticator) {
        throw errors.databaseUnfit(['It is the main database. Leave databaseUrl out.']);
      }
    } finally {
      await candidate.close();
    }
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([...this.remotes.values()].map((remote) => remote.close()));
  }

  private create(address: RemoteAddress): RemoteDatabase {
    try {
      return new RemoteDatabase(address, this.config, this.feed, this.log, this.tables);
    } catch (err) {
      // Such as a certificate file that only another instance has.
      this.log.error({ err }, "A project's databaseUrl cannot be used");
      throw errors.databaseUnavailable();
    }
  }
}

function problemsOf(error: unknown): readonly string[] {
  if (error instanceof UnfitDatabaseError) return error.problems;
  if (!(error instanceof Error)) return [];
  return error.cause ? problemsOf(error.cause) : [error.message || 'It cannot be reached.'];
}
