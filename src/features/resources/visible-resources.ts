import { Injectable } from '@nestjs/common';
import type { Resources } from '@rowgate/resources';
import { LRUCache } from 'lru-cache';
import type { Caller } from '@engine/caller';
import type { SchemaView } from '@engine/schema';
import { visibleSchema } from '@features/describe';

const MAX_PER_VIEW = 64;

/** The tables that a caller sees, kept for as long as the schema and the role's grants stay the same. */
@Injectable()
export class VisibleResources {
  private readonly byView = new WeakMap<SchemaView, LRUCache<string, Resources>>();

  of({ access }: Caller, view: SchemaView, schema: string): Resources {
    let known = this.byView.get(view);
    if (!known) this.byView.set(view, (known = new LRUCache({ maxSize: MAX_PER_VIEW, sizeCalculation: () => 1 })));
    const key = JSON.stringify([access.id, schema]);
    let resources = known.get(key);
    if (!resources) {
      // The pipeline refuses an anonymous write, and says why.
      const { tables } = visibleSchema({ ...view, access, mayWrite: true, vectorArrays: false }, schema);
      known.set(key, (resources = new Map(tables.map((table) => [table.name, table]))));
    }
    return resources;
  }
}
