import type { Operation } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { type Shape, shapeOf } from '@rowgate/policy';
import { guardedName } from './further-schemas';
import type { Tenant } from './tenant';

export const ALLOW_LIST_MODES = ['off', 'record', 'enforce'] as const;
export type AllowListMode = (typeof ALLOW_LIST_MODES)[number];

export const MAX_SHAPES = 1000;
const MAX_SHAPE_LENGTH = 32_768;

/** The request shapes of one key, while it records them or is held to them. */
export class AllowList {
  constructor(
    readonly enforced: boolean,
    private readonly ids: Set<string>,
    /** Says whether the shape was stored, and never rejects. */
    private readonly store: (shape: Shape) => Promise<boolean>,
  ) {}

  /** Runs `plan` unless the list forbids it. Only a shape that could be planned is recorded. */
  admit<Planned>(operation: Operation, tenant: Tenant, plan: () => Planned): Planned {
    const shape = shapeOf({ ...operation, name: guardedName(tenant, operation) });
    if (this.ids.has(shape.id)) return plan();
    if (this.enforced) throw errors.shapeNotAllowed();
    const planned = plan();
    if (this.ids.size >= MAX_SHAPES || shape.json.length > MAX_SHAPE_LENGTH)
      throw errors.allowListFull(MAX_SHAPES, MAX_SHAPE_LENGTH);
    this.ids.add(shape.id);
    void this.store(shape).then((stored) => stored || this.ids.delete(shape.id));
    return planned;
  }
}
