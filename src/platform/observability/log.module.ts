import { Global, Module } from '@nestjs/common';
import { AppConfig } from '../config/app-config';
import { createLog, Log } from './log';
import { NestLogger } from './nest-logger';

@Global()
@Module({
  providers: [
    { provide: Log, inject: [AppConfig], useFactory: (config: AppConfig): Log => createLog(config.logLevel) },
    NestLogger,
  ],
  exports: [Log, NestLogger],
})
export class LogModule {}
