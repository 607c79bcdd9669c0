import { Module } from '@nestjs/common';
import { RecordSweeper } from './record-sweeper';

@Module({ providers: [RecordSweeper] })
export class IdempotencyModule {}
