import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from 'node:http';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ApiError, errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { Edge, keepAliveFor } from '@platform/http';
import { HealthService } from '@platform/monitoring';
import { JSON_TYPE } from '@platform/reply';
import { adminAddress } from '@hosts/postgrest-config';
import { bind } from './bind';
import { summariseCatalog } from './catalog-summary';
import { RootMount } from './root-mount';
import { SingleDatabase } from './single-database';
import { StartupConfig } from './startup-config';

/** PostgREST's admin port. Who can reach it may use it, except that `/metrics` keeps its token. */
@Injectable()
export class AdminServer implements OnModuleDestroy {
  private readonly server = createServer((request, response) => {
    if (this.edge.admit(request, response)) void this.handle(request, response);
  });

  constructor(
    private readonly edge: Edge,
    private readonly startup: StartupConfig,
    private readonly database: SingleDatabase,
    private readonly health: HealthService,
    private readonly rootMount: RootMount,
    private readonly main: HttpAdapterHost,
    config: AppConfig,
  ) {
    keepAliveFor(this.server, config.keepAliveTimeoutMs);
  }

  /** Returns the address, or null when the configuration asks for no admin server. */
  async listen(): Promise<string | null> {
    const { options } = this.startup;
    return adminAddress(options) === null ? null : bind(this.server, 'admin-server', options);
  }

  onModuleDestroy(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path] = (request.url ?? '').split('?');
    if (path === '/live') {
      response.writeHead(this.isLive() ? 200 : 500).end();
    } else if (path === '/ready') {
      response.writeHead((await this.isReady()) ? 200 : 503).end();
    } else if (path === '/schema_cache') {
      await this.sendCatalog(response);
    } else {
      this.rootMount.exempt.add(request);
      this.main.httpAdapter.getInstance<RequestListener>()(request, response);
    }
  }

  private isLive(): boolean {
    return (this.main.httpAdapter.getHttpServer() as Server).listening;
  }

  private async isReady(): Promise<boolean> {
    try {
      await this.health.ready();
      return this.isLive();
    } catch {
      return false;
    }
  }

  private async sendCatalog(response: ServerResponse): Promise<void> {
    const { status, body } = await this.database.catalog().then(
      (catalog) => ({ status: 200, body: summariseCatalog(catalog) }),
      (error: unknown) => (error instanceof ApiError ? error : errors.databaseUnavailable()),
    );
    response.writeHead(status, { 'Content-Type': JSON_TYPE }).end(JSON.stringify(body));
  }
}
