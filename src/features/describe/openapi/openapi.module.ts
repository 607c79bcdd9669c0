import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { QueryModule } from '../../../engine/query/query.module';
import { RestService } from '../../rest/rest.service';
import { DescribeModule } from '../describe.module';
import { FixedRoutes } from './fixed-routes';
import { OpenApiController } from './openapi.controller';
import { OpenApiService } from './openapi.service';

@Module({
  imports: [DiscoveryModule, DescribeModule, QueryModule],
  controllers: [OpenApiController],
  // Importing RestModule would register its catch-all routes ahead of the fixed ones.
  providers: [FixedRoutes, OpenApiService, RestService],
  exports: [FixedRoutes, OpenApiService],
})
export class OpenApiModule {}
