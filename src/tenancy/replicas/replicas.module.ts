import { Module } from '@nestjs/common';
import { RedisModule } from '@platform/redis';
import { Replicas } from './replicas';
import { WriteMarks } from './write-marks';

@Module({ imports: [RedisModule], providers: [Replicas, WriteMarks], exports: [Replicas] })
export class ReplicasModule {}
