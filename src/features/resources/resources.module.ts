import { Module } from '@nestjs/common';
import { QueryModule } from '../../engine/query/query.module';
import { DescribeModule } from '../describe/describe.module';
import { ResourceDescriptions } from './resource-descriptions';
import { ResourcesController } from './resources.controller';
import { ResourcesService } from './resources.service';
import { VisibleResources } from './visible-resources';

@Module({
  imports: [QueryModule, DescribeModule],
  controllers: [ResourcesController],
  providers: [ResourcesService, ResourceDescriptions, VisibleResources],
})
export class ResourcesModule {}
