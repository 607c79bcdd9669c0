import { Module } from '@nestjs/common';
import { QueryModule } from '../../engine/query/query.module';
import { AdvisorController } from './advisor.controller';
import { AdvisorService } from './advisor.service';
import { ReadCounts } from './counts/read-counts';

@Module({ imports: [QueryModule], controllers: [AdvisorController], providers: [AdvisorService, ReadCounts] })
export class AdvisorModule {}
