import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Shape } from '@rowgate/policy';
import { Slots } from '@platform/concurrency';
import { Log } from '@platform/observability';
import { AllowList, type AllowListMode, MAX_SHAPES } from '@engine/caller';
import { ControlDatabase } from '@tenancy/control';

/** The mode is read again, because this instance may not have heard yet that it changed. */
const INSERT_SHAPE = `
  insert into rowgate.key_shapes (key_id, id, shape)
  select k.id, $2, $3 from rowgate.keys k
  where k.id = $1 and k.allow_list = 'record' and (select count(*) from rowgate.key_shapes where key_id = $1) < $4
  on conflict do nothing`;

/** Stores new shapes one at a time, behind the requests that had them. */
@Injectable()
export class ShapeRecorder implements OnModuleDestroy {
  private readonly turns = new Slots(1);

  constructor(
    private readonly database: ControlDatabase,
    private readonly log: Log,
  ) {}

  listFor(keyId: string, mode: AllowListMode, ids: readonly string[]): AllowList | undefined {
    return mode === 'off'
      ? undefined
      : new AllowList(mode === 'enforce', new Set(ids), (shape) => this.store(keyId, shape));
  }

  /** Waits for the shapes seen so far. */
  flush(): Promise<void> {
    return this.turns.run(() => Promise.resolve());
  }

  onModuleDestroy(): Promise<void> {
    return this.flush();
  }

  private store(keyId: string, { id, json }: Shape): Promise<boolean> {
    return this.turns.run(async () => {
      try {
        await this.database.lookUp(INSERT_SHAPE, [keyId, id, json, MAX_SHAPES]);
        return true;
      } catch (err) {
        this.log.warn({ err, keyId }, 'A request shape was not recorded');
        return false;
      }
    });
  }
}
