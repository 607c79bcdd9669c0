import { Module } from '@nestjs/common';
import { ProjectAuthModule } from '@tenancy/auth';
import { KeysModule } from '@tenancy/keys';
import { MigrationsModule } from '@tenancy/migrations';
import { PolicyModule } from '@tenancy/policy';
import { ProjectsModule } from '@tenancy/projects';
import { TokensModule } from '@tenancy/tokens';

/** The control plane: projects, their keys and migrations, and the admin API for them. */
@Module({
  imports: [ProjectsModule, KeysModule, MigrationsModule, TokensModule, PolicyModule, ProjectAuthModule],
  exports: [ProjectAuthModule],
})
export class TenancyModule {}
