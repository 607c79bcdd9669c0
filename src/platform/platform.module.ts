import { type DynamicModule, Global, Module } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { createLog, Log, Metrics, NestLogger, PoolMetrics, watchProcess } from '@platform/observability';

/** What nearly every provider needs: the configuration, the log and the metrics. */
@Global()
@Module({})
export class PlatformModule {
  constructor(metrics: Metrics) {
    watchProcess(metrics);
  }

  static register(config: AppConfig): DynamicModule {
    const providers = [
      { provide: AppConfig, useValue: config },
      { provide: Log, useFactory: (): Log => createLog(config.logLevel) },
      NestLogger,
      Metrics,
      PoolMetrics,
    ];
    return { module: PlatformModule, providers, exports: providers };
  }
}
