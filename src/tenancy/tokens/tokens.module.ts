import { Module } from '@nestjs/common';
import { ControlModule } from '@tenancy/control';
import { TokensController } from './tokens.controller';
import { TokensService } from './tokens.service';

@Module({ imports: [ControlModule], controllers: [TokensController], providers: [TokensService] })
export class TokensModule {}
