import { Module } from '@nestjs/common';
import { LimitsModule } from '@engine/limits';
import { SchemaModule } from '@engine/schema';
import { Attachments } from './attachments';
import { Engine } from './engine';
import { PlanCache } from './plan-cache';
import { QueryService } from './query.service';

/** The engine, and the points at which features attach to it. */
@Module({
  imports: [LimitsModule, SchemaModule],
  providers: [Attachments, Engine, PlanCache, QueryService],
  exports: [Attachments, Engine],
})
export class QueryModule {}
