import { Module } from '@nestjs/common';
import { AdminToken } from './bearer';
import { JwtStrategy } from './jwt.strategy';
import { TokenVerifier } from './token-verifier';

/** The checks of tokens that both modes share. */
@Module({ providers: [AdminToken, JwtStrategy, TokenVerifier], exports: [AdminToken, TokenVerifier] })
export class AuthModule {}
