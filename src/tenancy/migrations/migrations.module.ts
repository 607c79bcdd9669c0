import { Module } from '@nestjs/common';
import { QueryModule } from '@engine/query';
import { ClustersModule } from '@tenancy/clusters';
import { ControlModule } from '@tenancy/control';
import { ProjectsModule } from '@tenancy/projects';
import { MigrationsController } from './migrations.controller';
import { MigrationsService } from './migrations.service';
import { PublicationController } from './publication.controller';

@Module({
  imports: [ClustersModule, ControlModule, ProjectsModule, QueryModule],
  controllers: [MigrationsController, PublicationController],
  providers: [MigrationsService],
  exports: [MigrationsService],
})
export class MigrationsModule {}
