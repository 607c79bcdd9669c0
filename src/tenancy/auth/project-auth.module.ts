import { Module } from '@nestjs/common';
import { HttpModule } from '@platform/http';
import { AuthModule } from '@engine/auth';
import { CallerResolver } from '@engine/caller';
import { ControlModule } from '@tenancy/control';
import { PolicyModule } from '@tenancy/policy';
import { ProjectsModule } from '@tenancy/projects';
import { KeyCache } from './key-cache';
import { KeyDirectory, StoredKeyDirectory } from './key-directory';
import { ProjectCallerResolver } from './project-caller-resolver';
import { TokenPolicies } from './token-policies';

/** Finds the callers of project mode, by their keys and tokens. */
@Module({
  imports: [AuthModule, ControlModule, HttpModule, PolicyModule, ProjectsModule],
  providers: [
    KeyCache,
    TokenPolicies,
    { provide: KeyDirectory, useClass: StoredKeyDirectory },
    { provide: CallerResolver, useClass: ProjectCallerResolver },
  ],
  exports: [CallerResolver],
})
export class ProjectAuthModule {}
