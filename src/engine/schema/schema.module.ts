import { Global, Module } from '@nestjs/common';
import { SchemaCache } from './schema-cache';
import { SchemaLoader } from './schema-loader';
import { SchemaSource } from './schema-source';
import { SnapshotStore } from './snapshot-store';

@Global()
@Module({
  providers: [SnapshotStore, SchemaLoader, { provide: SchemaSource, useClass: SchemaCache }],
  exports: [SchemaSource],
})
export class SchemaModule {}
