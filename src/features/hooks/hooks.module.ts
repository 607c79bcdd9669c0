import { Global, Module } from '@nestjs/common';
import { Resources } from './resources';

@Global()
@Module({ providers: [Resources], exports: [Resources] })
export class HooksModule {}
