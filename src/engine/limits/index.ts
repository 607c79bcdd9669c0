export { type CostCheck, CostGuard } from './cost/cost-guard';
export { LimitsModule } from './limits.module';
export { WorkQueues } from './queue/work-queues';
export { Counters } from './rate/counters';
export type { Count } from './rate/local-counters';
export { LoginThrottle } from './rate/login-throttle';
export { RateLimits } from './rate/rate-limits';
export { keepDeadlineSql, LEAST_STATEMENT_MS, statementTimeoutMs } from './timeouts';
export { untilAborted } from './until-aborted';
