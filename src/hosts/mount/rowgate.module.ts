import {
  type BeforeApplicationShutdown,
  ConfigurableModuleBuilder,
  type INestApplication,
  Inject,
  Module,
  type NestModule,
  type OnApplicationShutdown,
  type OnModuleInit,
} from '@nestjs/common';
import { ApplicationConfig, DiscoveryModule, DiscoveryService, HttpAdapterHost } from '@nestjs/core';
import type { Express } from 'express';
import { StartupError } from '../../platform/config/startup-error';
import { discoverResources } from './resource.decorator';
import { Dispatcher } from './dispatcher';
import { mount } from './mount';
import type { RowgateOptions } from './options';
import { type MountSettings, readOptions } from './read-options';
import { HealthService } from '../../platform/monitoring/health.service';

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } = new ConfigurableModuleBuilder<RowgateOptions>()
  .setClassMethodName('forRoot')
  .setFactoryMethodName('createRowgateOptions')
  .build();

/** Rowgate inside another Nest application. Import it with `forRoot` or `forRootAsync`. */
@Module({ imports: [DiscoveryModule] })
export class RowgateModule
  extends ConfigurableModuleClass
  implements NestModule, OnModuleInit, BeforeApplicationShutdown, OnApplicationShutdown
{
  private readonly settings: MountSettings;
  private dispatcher?: Dispatcher;
  private app?: INestApplication;

  constructor(
    @Inject(MODULE_OPTIONS_TOKEN) options: RowgateOptions,
    private readonly http: HttpAdapterHost,
    private readonly hostConfig: ApplicationConfig,
    private readonly discovery: DiscoveryService,
  ) {
    super();
    this.settings = readOptions(options);
    // The earliest moment, so that it comes before any parser. A testing module gets its adapter later than this.
    http.init$.subscribe(() => {
      if (this.platform === 'express') this.dispatcher ??= new Dispatcher(http.httpAdapter.getInstance<Express>());
    });
  }

  /** Undefined in an application context, which serves no HTTP. */
  private get platform(): string | undefined {
    return (this.http as Partial<HttpAdapterHost>).httpAdapter?.getType();
  }

  configure(): void {
    this.dispatcher?.noteOwnRoutes();
  }

  async onModuleInit(): Promise<void> {
    const { dispatcher, platform } = this;
    if (platform === undefined) return;
    if (!dispatcher) throw new StartupError(`RowgateModule needs Express, and this application uses ${platform}`);
    const globalPrefix = this.hostConfig.getGlobalPrefix();
    this.app = await mount(this.settings, discoverResources(this.discovery), { dispatcher, globalPrefix });
  }

  beforeApplicationShutdown(): void {
    this.app?.get(HealthService).announceStop();
  }

  /** By now the host's server has closed, so no request needs the pools. */
  async onApplicationShutdown(): Promise<void> {
    const { app } = this;
    this.app = undefined;
    await app?.close();
  }
}
