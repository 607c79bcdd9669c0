import { Module } from '@nestjs/common';
import { ClustersModule } from '@tenancy/clusters';
import { NameCheck } from './name-check';

@Module({ imports: [ClustersModule], providers: [NameCheck], exports: [NameCheck] })
export class NameCheckModule {}
