import { Module } from '@nestjs/common';
import { ControlModule } from '@tenancy/control';
import { NameCheckModule } from '@tenancy/name-check';
import { KeysController } from './keys.controller';
import { KeysService } from './keys.service';

@Module({
  imports: [ControlModule, NameCheckModule],
  controllers: [KeysController],
  providers: [KeysService],
  exports: [KeysService],
})
export class KeysModule {}
