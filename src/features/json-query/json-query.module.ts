import { Module } from '@nestjs/common';
import { QueryModule } from '../../engine/query/query.module';
import { JsonQueryController } from './json-query.controller';
import { JsonQueryService } from './json-query.service';

@Module({ imports: [QueryModule], controllers: [JsonQueryController], providers: [JsonQueryService] })
export class JsonQueryModule {}
