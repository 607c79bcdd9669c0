import { Global, Module } from '@nestjs/common';
import { AuditLog } from './audit-log';
import { ControlDatabase } from './control/control-database';
import { KeysController } from './keys/keys.controller';
import { KeysService } from './keys/keys.service';
import { StoredKeyDirectory } from './keys/stored-key-directory';
import { MigrationsController } from './migrations/migrations.controller';
import { MigrationsService } from './migrations/migrations.service';
import { KeyDirectory } from './project';
import { ProjectFactory } from './projects/project-factory';
import { ProjectLogins } from './projects/project-logins';
import { ProjectsController } from './projects/projects.controller';
import { ProjectsService } from './projects/projects.service';
import { TokensController } from './tokens/tokens.controller';
import { TokensService } from './tokens/tokens.service';

/** Projects, their keys and migrations, and the admin API for them. */
@Global()
@Module({
  controllers: [ProjectsController, KeysController, MigrationsController, TokensController],
  providers: [
    AuditLog,
    ControlDatabase,
    KeysService,
    MigrationsService,
    ProjectFactory,
    ProjectLogins,
    ProjectsService,
    TokensService,
    { provide: KeyDirectory, useClass: StoredKeyDirectory },
  ],
  exports: [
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
