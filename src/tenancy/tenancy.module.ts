import { Global, Module } from '@nestjs/common';
import { AuditLog } from './control/audit-log';
import { Clusters } from './clusters/clusters';
import { ControlDatabase } from './control/control-database';
import { KeysController } from './keys/keys.controller';
import { KeysService } from './keys/keys.service';
import { StoredKeyDirectory } from './auth/stored-key-directory';
import { MigrationsController } from './migrations/migrations.controller';
import { MigrationsService } from './migrations/migrations.service';
import { KeyDirectory } from './control/project';
import { ProjectFactory } from './projects/project-factory';
import { ProjectLifecycle } from './projects/project-lifecycle';
import { ProjectLogins } from './projects/project-logins';
import { ProjectsController } from './projects/projects.controller';
import { ProjectsService } from './projects/projects.service';
import { Replicas } from './replicas/replicas';
import { WriteMarks } from './replicas/write-marks';
import { TokensController } from './tokens/tokens.controller';
import { TokensService } from './tokens/tokens.service';

/** Projects, their keys and migrations, and the admin API for them. */
@Global()
@Module({
  controllers: [ProjectsController, KeysController, MigrationsController, TokensController],
  providers: [
    AuditLog,
    Clusters,
    ControlDatabase,
    KeysService,
    MigrationsService,
    ProjectFactory,
    ProjectLifecycle,
    ProjectLogins,
    ProjectsService,
    Replicas,
    TokensService,
    WriteMarks,
    { provide: KeyDirectory, useClass: StoredKeyDirectory },
  ],
  exports: [
    Clusters,
    AuditLog,
    ProjectLogins,
    ControlDatabase,
    KeyDirectory,
    KeysService,
    MigrationsService,
    ProjectFactory,
    ProjectsService,
  ],
})
export class TenancyModule {}
