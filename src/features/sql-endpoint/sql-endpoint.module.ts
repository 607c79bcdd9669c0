import { Module } from '@nestjs/common';
import { LimitsModule } from '@engine/limits';
import { QueryModule } from '@engine/query';
import { ControlModule } from '@tenancy/control';
import { ProjectsModule } from '@tenancy/projects';
import { SqlCheck } from './check/sql-check';
import { ProjectPools } from './pools/project-pools';
import { SqlController } from './sql.controller';
import { SqlService } from './sql.service';

/** SQL that a caller wrote, run as its project's own login. Project mode only. */
@Module({
  imports: [ControlModule, LimitsModule, ProjectsModule, QueryModule],
  controllers: [SqlController],
  providers: [ProjectPools, SqlCheck, SqlService],
})
export class SqlEndpointModule {}
