import { type Condition, mapSlots, type Slot, type Value } from '@rowgate/ast';
import type { Catalog, QualifiedName, Table } from '@rowgate/catalog';
import type { ApiError } from '@rowgate/errors';

export const TABLE_ACTIONS = ['read', 'create', 'update', 'delete'] as const;
export type TableAction = (typeof TABLE_ACTIONS)[number];
export type WriteAction = 'create' | 'update';

/** `return` is reading a column in the answer to a write. */
export type ColumnUse = 'read' | 'return' | WriteAction;

/** A custom key's rights: table or function name to what may be done with it. */
export type PermissionMap = Readonly<Record<string, readonly (TableAction | 'execute')[]>>;

/** One thing that a query does, to a table or a function. */
export interface Use {
  readonly action: TableAction | 'execute';
  readonly name: string;
}

/** A column that a write fills with a JSON value of the access, whatever the caller sent. */
export type Preset = readonly [column: string, value: Slot];

/**
 * Narrows what grants and RLS allow. The planner asks it about every table and function that a request touches.
 * To narrow one further, use `combineAccess`: a copy that left a member out would open what that member closes.
 */
export interface Access {
  /** Equal ids mean equal answers from everything here but `value`, so plans made under one serve the other. */
  readonly id: string;
  allows(action: TableAction, table: Table): boolean;
  allowsCall(routine: QualifiedName): boolean;
  /** Absent when no column is kept from the caller. */
  readonly allowsColumn?: (use: ColumnUse, table: QualifiedName, column: string) => boolean;
  /**
   * What a row must meet to be read, updated or deleted, and still meet once created or updated. The conditions may
   * name any column and relationship, whether or not the caller may.
   */
  readonly rows?: (action: TableAction, table: Table) => readonly Condition[];
  readonly presets?: (action: WriteAction, table: Table) => readonly Preset[];
  /** What a slot of `rows` or `presets` holds for this caller. These slots are apart from the query's. */
  readonly value?: (slot: Slot) => Value;
  /** Whether a feature adds `rows` for a table once a query names it. Until then they are not known. */
  readonly isScoped?: (table: QualifiedName) => boolean;
  /** Why `allows` or `allowsCall` says no, when the reason is not a key's permission map. */
  readonly refusal?: (action: TableAction, table: Table) => ApiError | undefined;
  readonly callRefusal?: (routine: QualifiedName) => ApiError | undefined;
  /** Throws when the schema has changed so that none of its answers can be trusted. */
  readonly verify?: (catalog: Catalog) => void;
}

export const FULL_ACCESS: Access = { id: '', allows: () => true, allowsCall: () => true };

export function accessFromPermissions(
  id: string,
  permissions: PermissionMap,
  nameOf = ({ name }: QualifiedName): string => name,
): Access {
  const granted = new Map(Object.entries(permissions));
  return {
    id,
    allows: (action, table) => granted.get(nameOf(table))?.includes(action) ?? false,
    allowsCall: (routine) => granted.get(nameOf(routine))?.includes('execute') ?? false,
  };
}

/** Keeps each named table to the rows that meet its conditions, in every action. Their slots index `values`. */
export function accessFromRows(rows: ReadonlyMap<string, readonly Condition[]>, values: readonly Value[]): Access {
  return {
    ...FULL_ACCESS,
    id: JSON.stringify([...rows]),
    rows: (_action, table) => rows.get(table.name) ?? [],
    value: (slot) => values[slot] ?? null,
  };
}

/** Allows what both allow. The first one's slots become the even numbers and the second's the odd ones. */
export function combineAccess(first: Access, second: Access): Access {
  if (first === FULL_ACCESS) return second;
  if (second === FULL_ACCESS) return first;
  const both = [first, second];
  return {
    id: `${first.id.length}:${first.id}${second.id}`,
    allows: (action, table) => both.every((one) => one.allows(action, table)),
    allowsCall: (routine) => both.every((one) => one.allowsCall(routine)),
    allowsColumn:
      (first.allowsColumn ?? second.allowsColumn) &&
      ((use, table, column) => both.every((one) => one.allowsColumn?.(use, table, column) ?? true)),
    rows: (action, table) =>
      both.flatMap((one, side) => mapSlots(one.rows?.(action, table) ?? [], (slot) => 2 * slot + side)),
    presets: (action, table) =>
      both.flatMap((one, side) =>
        (one.presets?.(action, table) ?? []).map(([column, slot]): Preset => [column, 2 * slot + side]),
      ),
    value: (slot) => both[slot % 2]?.value?.(slot >> 1) ?? null,
    isScoped: (table) => both.some((one) => one.isScoped?.(table)),
    refusal: (action, table) => first.refusal?.(action, table) ?? second.refusal?.(action, table),
    callRefusal: (routine) => first.callRefusal?.(routine) ?? second.callRefusal?.(routine),
    verify: (catalog) => {
      for (const one of both) one.verify?.(catalog);
    },
  };
}

/** In a plan, the slots of an access are negative, which keeps them apart from the query's. Its own inverse. */
export const accessSlot = (slot: Slot): Slot => -1 - slot;
