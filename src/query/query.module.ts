import { Module } from '@nestjs/common';
import { PlanCache } from './plan-cache';
import { QueryService } from './query.service';

/** The pipeline, for front ends to import. */
@Module({ providers: [PlanCache, QueryService], exports: [QueryService] })
export class QueryModule {}
