import { Injectable } from '@nestjs/common';
import type { AllowListMode } from '@engine/caller';
import { AuditLog, ControlDatabase, oneRow, readProject } from '@tenancy/control';
import { readKey } from '@tenancy/keys';
import { ShapeRecorder } from './shape-recorder';

export interface AllowListView {
  readonly mode: AllowListMode;
  readonly shapes: readonly { readonly id: string; readonly shape: unknown; readonly recordedAt: string }[];
}

const READ_LIST = `
  select allow_list as mode,
         (select coalesce(json_agg(json_build_object('id', s.id, 'shape', s.shape, 'recordedAt', s.recorded_at)
                                   order by s.recorded_at), '[]')
          from rowgate.key_shapes s where s.key_id = k.id) as shapes
  from rowgate.keys k where k.id = $1`;

@Injectable()
export class AllowListService {
  constructor(
    private readonly database: ControlDatabase,
    private readonly recorder: ShapeRecorder,
    private readonly audit: AuditLog,
  ) {}

  get(projectId: string, keyId: string): Promise<AllowListView> {
    return this.readAfter(projectId, keyId);
  }

  async setMode(projectId: string, keyId: string, mode: AllowListMode): Promise<AllowListView> {
    const list = await this.readAfter(projectId, keyId, [
      'update rowgate.keys set allow_list = $2 where id = $1',
      mode,
    ]);
    this.audit.record('key.update', projectId, { keyId, allowList: mode });
    return list;
  }

  async clear(projectId: string, keyId: string): Promise<void> {
    await this.readAfter(projectId, keyId, ['delete from rowgate.key_shapes where key_id = $1']);
    this.audit.record('key.update', projectId, { keyId, allowList: 'cleared' });
  }

  /** `change` is a statement whose first value is the key's id, and its other values. */
  private async readAfter(
    projectId: string,
    keyId: string,
    change?: [sql: string, ...values: string[]],
  ): Promise<AllowListView> {
    await this.recorder.flush();
    return this.database.transaction(async (session, announce) => {
      await readProject(session, projectId, 'for key share');
      await readKey(session, projectId, keyId);
      if (change) {
        await session.query(change[0], [keyId, ...change.slice(1)]);
        await announce({ kind: 'project', projectId });
      }
      return oneRow<AllowListView>(session, READ_LIST, [keyId]);
    });
  }
}
