import { Module } from '@nestjs/common';
import { ControlModule } from '@tenancy/control';
import { Clusters } from './clusters';

@Module({ imports: [ControlModule], providers: [Clusters], exports: [Clusters] })
export class ClustersModule {}
