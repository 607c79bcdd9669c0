import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { DescribeModule } from '../describe/describe.module';
import { FixedRoutes } from './fixed-routes';
import { OpenApiController } from './openapi.controller';
import { OpenApiService } from './openapi.service';

@Module({
  imports: [DiscoveryModule, DescribeModule],
  controllers: [OpenApiController],
  providers: [FixedRoutes, OpenApiService],
  exports: [FixedRoutes, OpenApiService],
})
export class OpenApiModule {}
