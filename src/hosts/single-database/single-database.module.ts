import { Module, type NestModule } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { HttpModule } from '@platform/http';
import { MonitoringModule } from '@platform/monitoring';
import { AuthModule } from '@engine/auth';
import { CallerResolver } from '@engine/caller';
import { SchemaModule } from '@engine/schema';
import { AdminServer } from './admin-server';
import { Notices } from './notices';
import { RoleCallerResolver } from './role-caller-resolver';
import { RootMount } from './root-mount';
import { SingleDatabase } from './single-database';

/** Stands in for tenancy and project authentication: one tenant, made from PostgREST's configuration. */
@Module({
  imports: [AuthModule, HttpModule, MonitoringModule, SchemaModule],
  providers: [
    SingleDatabase,
    Notices,
    RootMount,
    AdminServer,
    { provide: CallerResolver, useClass: RoleCallerResolver },
  ],
  exports: [CallerResolver],
})
export class SingleDatabaseModule implements NestModule {
  constructor(
    private readonly host: HttpAdapterHost,
    private readonly rootMount: RootMount,
  ) {}

  /** Not through Nest's consumer, which mounts under a path and so would undo the rewrite. */
  configure(): void {
    this.host.httpAdapter.use(this.rootMount.handle);
  }
}
