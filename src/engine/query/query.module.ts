import { Module } from '@nestjs/common';
import { PlanCache } from './plan-cache';
import { QueryService } from './query.service';
import { ReadObservers } from './attachments';

/** The pipeline, for front ends to import. */
@Module({ providers: [PlanCache, QueryService, ReadObservers], exports: [QueryService, ReadObservers] })
export class QueryModule {}
