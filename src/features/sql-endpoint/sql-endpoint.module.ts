import { Module } from '@nestjs/common';
import { SqlCheck } from './check/sql-check';
import { ProjectPools } from './pools/project-pools';
import { SqlController } from './sql.controller';
import { SqlService } from './sql.service';

/** SQL that a caller wrote, run as its project's own login. Project mode only. */
@Module({ controllers: [SqlController], providers: [ProjectPools, SqlCheck, SqlService] })
export class SqlEndpointModule {}
