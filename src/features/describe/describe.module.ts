import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { HttpModule } from '@platform/http';
import { QueryModule } from '@engine/query';
import { SchemaModule } from '@engine/schema';
import { ControlModule } from '@tenancy/control';
import { ProjectsModule } from '@tenancy/projects';
import { FixedRoutes } from './openapi/fixed-routes';
import { OpenApiService } from './openapi.service';
import { SchemaController } from './schema.controller';
import { ProjectTypesController } from './types/project-types.controller';
import { ProjectTypesService } from './types/project-types.service';
import { TypesController } from './types/types.controller';

@Module({
  imports: [ControlModule, ProjectsModule, SchemaModule],
  controllers: [ProjectTypesController],
  providers: [ProjectTypesService],
})
export class ProjectTypesModule {}

/** A caller's schema as JSON, as OpenAPI and as TypeScript. */
@Module({
  imports: [DiscoveryModule, HttpModule, QueryModule],
  controllers: [SchemaController, TypesController],
  providers: [FixedRoutes, OpenApiService],
  exports: [FixedRoutes],
})
export class DescribeModule {}
