import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import type { DatabaseClient } from '@platform/database';
import { Clusters } from '@tenancy/clusters';
import { ControlDatabase, PROJECT_COLUMNS, type ProjectRecord, rolesOf } from '@tenancy/control';

/** Where, and as whom, the SQL that a project's callers write runs. */
export interface ProjectLogin {
  readonly projectId: string;
  /** Tells a project from a deleted one that had its id. */
  readonly key: string;
  connect(): Promise<DatabaseClient>;
}

const FIND_LOGIN = `select ${PROJECT_COLUMNS}, login_password as password from rowgate.projects p where id = $1`;

@Injectable()
export class ProjectLogins {
  constructor(
    private readonly database: ControlDatabase,
    private readonly clusters: Clusters,
  ) {}

  /** The login of the project that has this service role. */
  of(projectId: string, serviceRole: string): ProjectLogin {
    return { projectId, key: serviceRole, connect: () => this.connect(projectId, serviceRole) };
  }

  private async connect(projectId: string, serviceRole: string): Promise<DatabaseClient> {
    const [row] = await this.database.lookUp<ProjectRecord & { password: string }>(FIND_LOGIN, [projectId]);
    if (!row || rolesOf(row).service !== serviceRole) throw errors.apiKeyInvalid();
    const client = this.clusters
      .hostOf(row)
      .connections.createClient({ user: rolesOf(row).login, password: row.password });
    await client.connect().catch((cause: unknown) => {
      client.destroy();
      throw Object.assign(errors.databaseUnavailable(), { cause });
    });
    return client;
  }
}
