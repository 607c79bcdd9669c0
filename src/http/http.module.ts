import { Global, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ErrorFilter } from './error.filter';
import { HttpOptions } from './http-options';

@Global()
@Module({
  providers: [HttpOptions, { provide: APP_FILTER, useClass: ErrorFilter }],
  exports: [HttpOptions],
})
export class HttpModule {}
