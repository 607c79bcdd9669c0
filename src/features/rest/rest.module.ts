import { Module } from '@nestjs/common';
import { QueryModule } from '../../engine/query/query.module';
import { RestController } from './rest.controller';
import { RestService } from './rest.service';

/** Its routes take any name under `/rest/v1`, so it is registered after every other module. */
@Module({ imports: [QueryModule], controllers: [RestController], providers: [RestService], exports: [RestService] })
export class RestModule {}
