import type { Condition } from './condition';
import type { Slot } from './values';

/** Renumbers the slots of conditions. Every number in one is a slot, but for the `key` of a JSON path's step. */
export function mapSlots(conditions: readonly Condition[], map: (slot: Slot) => Slot): Condition[] {
  return JSON.parse(JSON.stringify(conditions), (name, value: unknown) =>
    typeof value === 'number' && name !== 'key' ? map(value) : value,
  ) as Condition[];
}
