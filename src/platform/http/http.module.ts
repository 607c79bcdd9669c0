import { Module, type OnModuleInit } from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost } from '@nestjs/core';
import type { Express } from 'express';
import { ClientAddress } from './client-address';
import { Edge } from './edge';
import { ErrorFilter } from './error.filter';
import { AppRef } from './express-server';
import { HttpOptions } from './http-options';
import { RequestLog } from './request-log';
import { RequestMetrics } from './request-metrics';
import { orderRoutes } from './route-precedence';

@Module({
  providers: [
    AppRef,
    ClientAddress,
    HttpOptions,
    Edge,
    RequestMetrics,
    RequestLog,
    { provide: APP_FILTER, useClass: ErrorFilter },
  ],
  exports: [AppRef, ClientAddress, HttpOptions, Edge],
})
export class HttpModule implements OnModuleInit {
  constructor(private readonly host: HttpAdapterHost) {}

  /** By now Nest has registered every route. */
  onModuleInit(): void {
    orderRoutes(this.host.httpAdapter.getInstance<Express>());
  }
}
