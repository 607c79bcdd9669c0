import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AccessGuard } from '../http/access.guard';
import { AdminToken } from './admin-token';
import { JwtStrategy } from './jwt.strategy';
import { TokenVerifier } from './token-verifier';

/** The guard and token verification. The mode's own global module provides the `CallerResolver`. */
@Module({
  providers: [AdminToken, JwtStrategy, TokenVerifier, { provide: APP_GUARD, useClass: AccessGuard }],
  exports: [AdminToken, TokenVerifier],
})
export class AuthModule {}
