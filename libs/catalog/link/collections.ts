/** Shared by the many tables that have nothing of some kind. */
export const EMPTY_MAP: ReadonlyMap<string, never> = new Map<string, never>();

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** For references that a snapshot always resolves. */
export function required<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new Error(`The schema snapshot refers to ${name}, but does not describe it`);
  return value;
}
