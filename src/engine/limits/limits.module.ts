import { Global, Module } from '@nestjs/common';
import { CostGuard } from './cost/cost-guard';
import { Gate } from './rate/rate-limits';
import { Limits } from './limits';
import { WorkQueues } from './queue/work-queues';
import { ClientAddress } from '../../platform/http/client-address';
import { Counters } from './rate/counters';
import { LoginThrottle } from './rate/login-throttle';

@Global()
@Module({
  providers: [ClientAddress, CostGuard, Counters, Gate, Limits, LoginThrottle, WorkQueues],
  exports: [ClientAddress, CostGuard, Gate, LoginThrottle, WorkQueues],
})
export class LimitsModule {}
