import { Module } from '@nestjs/common';
import { SchemaModule } from '@engine/schema';
import { ClustersModule } from '@tenancy/clusters';
import { ControlModule } from '@tenancy/control';
import { NameCheckModule } from '@tenancy/name-check';
import { ReplicasModule } from '@tenancy/replicas';
import { Policies } from './policies';
import { ProjectFactory } from './project-factory';
import { ProjectLifecycle } from './project-lifecycle';
import { ProjectLogins } from './project-logins';
import { ProjectsController } from './projects.controller';
import { ProjectsService } from './projects.service';

@Module({
  imports: [ClustersModule, ControlModule, NameCheckModule, ReplicasModule, SchemaModule],
  controllers: [ProjectsController],
  providers: [Policies, ProjectFactory, ProjectLifecycle, ProjectLogins, ProjectsService],
  exports: [ProjectFactory, ProjectLogins, ProjectsService],
})
export class ProjectsModule {}
