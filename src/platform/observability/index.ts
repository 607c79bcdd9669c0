export { createLog, Log } from './log';
export { type CacheCounts, type Labels, Metrics, type MetricsReport, type Reader, type Sample } from './metrics';
export { NestLogger } from './nest-logger';
export { PoolMetrics } from './pool-metrics';
export { watchProcess } from './process-metrics';
