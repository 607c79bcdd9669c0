import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { HttpModule } from '@platform/http';
import { AuthModule } from '@engine/auth';
import { LimitsModule } from '@engine/limits';
import { AccessGuard } from './access.guard';

/** Puts the guard before every route. */
@Module({ imports: [AuthModule, HttpModule, LimitsModule], providers: [{ provide: APP_GUARD, useClass: AccessGuard }] })
export class GuardModule {
  /** `callers` exports the mode's `CallerResolver`. */
  static register(callers: Type): DynamicModule {
    return { module: GuardModule, imports: [callers] };
  }
}
