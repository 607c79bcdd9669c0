import { Module } from '@nestjs/common';
import { RedisModule } from '@platform/redis';
import { SchemaCache } from './schema-cache';
import { SchemaLoader } from './schema-loader';
import { SchemaSource } from './schema-source';
import { SnapshotStore } from './snapshot-store';

@Module({
  imports: [RedisModule],
  providers: [SnapshotStore, SchemaLoader, { provide: SchemaSource, useClass: SchemaCache }],
  exports: [SchemaSource],
})
export class SchemaModule {}
