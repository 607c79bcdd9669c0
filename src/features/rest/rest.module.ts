import { Module } from '@nestjs/common';
import { QueryModule } from '@engine/query';
import { RestController } from './rest.controller';

/** PostgREST's routes for tables and functions. */
@Module({ imports: [QueryModule], controllers: [RestController] })
export class RestModule {}
