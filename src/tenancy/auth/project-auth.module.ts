import { Global, Module } from '@nestjs/common';
import { AuthModule } from '../../engine/auth/auth.module';
import { CallerResolver } from '../../engine/caller/caller';
import { KeyCache } from './key-cache';
import { ProjectCallerResolver } from './project-caller-resolver';
import { TokenPolicies } from './token-policies';

/** Guards every route in project mode. A global module must provide the `KeyDirectory`. */
@Global()
@Module({
  imports: [AuthModule],
  providers: [KeyCache, TokenPolicies, { provide: CallerResolver, useClass: ProjectCallerResolver }],
  exports: [CallerResolver],
})
export class ProjectAuthModule {}
