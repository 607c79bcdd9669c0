import { Module } from '@nestjs/common';
import { HttpModule } from '@platform/http';
import { QueryModule } from '@engine/query';
import { ResourceDescriptions } from './resource-descriptions';
import { ResourcesController } from './resources.controller';
import { ResourcesService } from './resources.service';
import { VisibleResources } from './visible-resources';

@Module({
  imports: [HttpModule, QueryModule],
  controllers: [ResourcesController],
  providers: [ResourcesService, ResourceDescriptions, VisibleResources],
})
export class ResourcesModule {}
