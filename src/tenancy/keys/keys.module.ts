import { Module } from '@nestjs/common';
import { ControlModule } from '@tenancy/control';
import { KeysController } from './keys.controller';
import { KeysService } from './keys.service';

@Module({ imports: [ControlModule], controllers: [KeysController], providers: [KeysService], exports: [KeysService] })
export class KeysModule {}
