import { Global, Module } from '@nestjs/common';
import { Invalidation } from './invalidation';
import { Peers } from './peers';
import { ResponseCacheInterceptor } from './response-cache';
import { ResponseStore } from './response-store';

@Global()
@Module({
  providers: [Invalidation, Peers, ResponseCacheInterceptor, ResponseStore],
  exports: [Invalidation, ResponseCacheInterceptor],
})
export class ResponseCacheModule {}
