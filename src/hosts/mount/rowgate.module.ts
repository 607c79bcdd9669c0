import {
  type BeforeApplicationShutdown,
  Module,
  type NestModule,
  type OnApplicationShutdown,
  type OnModuleInit,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Express } from 'express';
import { StartupError } from '@platform/config';
import { Dispatcher } from './dispatcher';
import { Host, hostProvider } from './host';
import { Mount } from './mount';
import { ConfigurableModuleClass } from './options';
import { Rowgate } from './rowgate.service';

/** Rowgate inside another Nest application. Import it with `forRoot` or `forRootAsync`. */
@Module({ providers: [hostProvider, Mount, Rowgate], exports: [Rowgate] })
export class RowgateModule
  extends ConfigurableModuleClass
  implements NestModule, OnModuleInit, BeforeApplicationShutdown, OnApplicationShutdown
{
  private dispatcher?: Dispatcher;

  constructor(
    private readonly mount: Mount,
    private readonly host: Host,
  ) {
    super();
    const { http } = host;
    // The earliest moment, so that it comes before any parser. A testing module gets its adapter later than this.
    http.init$.subscribe(() => {
      if (this.platform === 'express') this.dispatcher ??= new Dispatcher(http.httpAdapter.getInstance<Express>());
    });
  }

  /** Undefined in an application context, which serves no HTTP. */
  private get platform(): string | undefined {
    return (this.host.http as Partial<HttpAdapterHost>).httpAdapter?.getType();
  }

  configure(): void {
    this.dispatcher?.noteOwnRoutes();
  }

  async onModuleInit(): Promise<void> {
    const { dispatcher, platform } = this;
    this.mount.findResources();
    if (platform === undefined) return;
    if (!dispatcher) throw new StartupError(`RowgateModule needs Express, and this application uses ${platform}`);
    await this.mount.serve(dispatcher, this.host.config.getGlobalPrefix());
  }

  beforeApplicationShutdown(): void {
    this.mount.announceStop();
  }

  /** By now the host's server has closed, so no request needs the pools. */
  onApplicationShutdown(): Promise<void> {
    return this.mount.close();
  }
}
