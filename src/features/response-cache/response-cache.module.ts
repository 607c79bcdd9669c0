import { Module } from '@nestjs/common';
import { QueryModule } from '@engine/query';
import { Invalidation } from './invalidation';
import { Peers } from './peers';
import { ResponseCache } from './response-cache';
import { ResponseStore } from './response-store';

@Module({ imports: [QueryModule], providers: [Invalidation, Peers, ResponseCache, ResponseStore] })
export class ResponseCacheModule {}
