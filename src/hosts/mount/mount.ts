import { Inject, Injectable } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { DeclaredResource } from '@rowgate/hooks';
import { StartupError } from '@platform/config';
import { HealthService } from '@platform/monitoring';
import { createApp } from '@hosts/app';
import { Dispatcher } from './dispatcher';
import { Host } from './host';
import { MODULE_OPTIONS_TOKEN, PARTS, type RowgateOptions } from './options';
import { type MountSettings, readOptions } from './read-options';
import { discoverResources } from './resource.decorator';

const SQL_PATH = `${PARTS.rest}/sql`;

function basePath(...prefixes: string[]): string {
  const segments = prefixes.flatMap((prefix) => prefix.split('/')).filter(Boolean);
  const base = segments.map((segment) => `/${segment}`).join('');
  if (/[:*{]/.test(base)) throw new StartupError('RowgateModule: the global prefix must have no parameters');
  return base;
}

/**
 * The standalone server's own application, inside a host. It has a container of its own, so neither side's global
 * guards, filters, pipes, interceptors or documents reach the other.
 */
@Injectable()
export class Mount {
  readonly settings: MountSettings;
  private declared?: readonly DeclaredResource[];
  private starting?: Promise<NestExpressApplication>;
  private started?: NestExpressApplication;
  private closed = false;

  constructor(
    @Inject(MODULE_OPTIONS_TOKEN) options: RowgateOptions,
    private readonly host: Host,
  ) {
    this.settings = readOptions(options);
  }

  /** Call it once the host's providers exist. Before that a resource could be missed, and its hooks skipped. */
  findResources(): void {
    this.declared = discoverResources(this.host.discovery);
  }

  /** Starts it at the first use, so that a host which serves no HTTP and runs no query opens no connection. */
  async application(): Promise<NestExpressApplication> {
    if (this.closed) throw new Error('Rowgate has been closed with its application');
    return (this.starting ??= this.start().catch((error: unknown) => {
      this.starting = undefined;
      throw error;
    }));
  }

  /** Lets the host pass it requests. */
  async serve(dispatcher: Dispatcher, globalPrefix: string): Promise<void> {
    const { prefix, omit, expose, allowSql } = this.settings;
    const base = basePath(globalPrefix, prefix);
    const app = await this.application();
    const omitted: string[] = omit.map((part) => PARTS[part]);
    if (!allowSql && (this.declared?.length || expose === 'resources')) omitted.push(SQL_PATH);
    dispatcher.open({ base, omitted, express: app.getHttpAdapter().getInstance(), server: app.getHttpServer() });
  }

  announceStop(): void {
    this.started?.get(HealthService).announceStop();
  }

  async close(): Promise<void> {
    const { starting } = this;
    this.closed = true;
    this.starting = this.started = undefined;
    await (await starting?.catch(() => undefined))?.close();
  }

  private async start(): Promise<NestExpressApplication> {
    const { config, operators, expose } = this.settings;
    if (!this.declared) throw new Error('Rowgate is ready from onModuleInit on, and not in a constructor or a factory');
    const declarations = { resources: this.declared, exclusive: expose === 'resources' };
    const app = await createApp(config, { operators, declarations, mounted: true });
    try {
      await app.init();
    } catch (error) {
      await app.close();
      throw error;
    }
    return (this.started = app);
  }
}
