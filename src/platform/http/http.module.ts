import { Global, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { RequestMetrics } from './request-metrics';
import { RequestLog } from './request-log';
import { Edge } from './edge';
import { ErrorFilter } from './error.filter';
import { HttpOptions } from './http-options';

@Global()
@Module({
  providers: [HttpOptions, Edge, RequestMetrics, RequestLog, { provide: APP_FILTER, useClass: ErrorFilter }],
  exports: [HttpOptions, Edge],
})
export class HttpModule {}
