import { type DynamicModule, Module } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { Attachments, QueryModule } from '@engine/query';
import { ClustersModule } from '@tenancy/clusters';
import { ControlModule, FeatureTables } from '@tenancy/control';
import { idempotentWrite } from './idempotent-write';
import { RECORD_TABLES } from './record-schema';
import { RecordSweeper } from './record-sweeper';

@Module({ imports: [ClustersModule, ControlModule], providers: [RecordSweeper] })
class RecordsModule {
  constructor(tables: FeatureTables) {
    tables.attach(RECORD_TABLES);
  }
}

/** Makes a write with an `Idempotency-Key` happen once. A single database has no place for the records, and refuses it. */
@Module({ imports: [QueryModule] })
export class IdempotencyModule {
  constructor(attachments: Attachments, { idempotencyTtlMs }: AppConfig) {
    attachments.attach({
      wrapTransaction: (context, work) => {
        const key = context.headers['idempotency-key'];
        if (key === undefined) return work;
        return idempotentWrite(context, work, key, idempotencyTtlMs, () => attachments.describeRights(context, work));
      },
    });
  }

  static register({ singleDatabase }: AppConfig): DynamicModule {
    return { module: IdempotencyModule, imports: singleDatabase ? [] : [RecordsModule] };
  }
}
