import { Module } from '@nestjs/common';
import { ByteBudget } from '@platform/memory';
import { RedisModule } from '@platform/redis';
import { CostGuard } from './cost/cost-guard';
import { WorkQueues } from './queue/work-queues';
import { Counters } from './rate/counters';
import { LoginThrottle } from './rate/login-throttle';
import { RateLimits } from './rate/rate-limits';

@Module({
  imports: [RedisModule],
  providers: [ByteBudget, CostGuard, Counters, LoginThrottle, RateLimits, WorkQueues],
  exports: [ByteBudget, CostGuard, LoginThrottle, RateLimits, WorkQueues],
})
export class LimitsModule {}
