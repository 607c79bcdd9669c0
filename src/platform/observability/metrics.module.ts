import { Global, Module } from '@nestjs/common';
import { PrometheusModule } from '@willsoto/nestjs-prometheus';
import { Metrics } from './metrics';
import { MetricsController } from '../monitoring/metrics.controller';
import { PoolMetrics } from './pool-metrics';
import { watchProcess } from './process-metrics';

@Global()
@Module({
  imports: [PrometheusModule.register({ controller: MetricsController, defaultMetrics: { enabled: false } })],
  providers: [Metrics, PoolMetrics],
  exports: [Metrics, PoolMetrics],
})
export class MetricsModule {
  constructor(metrics: Metrics) {
    watchProcess(metrics);
  }
}
