import { Module } from '@nestjs/common';
import { RedisModule } from '@platform/redis';
import { QueryModule } from '@engine/query';
import { ClustersModule } from '@tenancy/clusters';
import { AdvisorController } from './advisor.controller';
import { AdvisorService } from './advisor.service';
import { ReadCounts } from './counts/read-counts';

@Module({
  imports: [ClustersModule, QueryModule, RedisModule],
  controllers: [AdvisorController],
  providers: [AdvisorService, ReadCounts],
})
export class AdvisorModule {}
