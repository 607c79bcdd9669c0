import { Module } from '@nestjs/common';
import { QueryModule } from '@engine/query';
import { JsonQueryController } from './json-query.controller';

@Module({ imports: [QueryModule], controllers: [JsonQueryController] })
export class JsonQueryModule {}
