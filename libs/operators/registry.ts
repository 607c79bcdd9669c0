import type { OperatorDefinition, OperatorPlugin } from './plugin';

const NAME = /^[a-z][a-z0-9_]*$/;

export interface RegisteredOperator {
  readonly plugin: OperatorPlugin;
  readonly definition: OperatorDefinition;
}

/** Front ends spell one operator as `$isDistinct`, `isdistinct` and `_is_distinct`, so those count as one name. */
const essence = (name: string): string => name.replace(/[$_]/g, '').toLowerCase();

function byName(entries: readonly RegisteredOperator[], reserved: readonly string[]): Map<string, RegisteredOperator> {
  const owners = new Map<string, RegisteredOperator | undefined>(reserved.map((name) => [essence(name), undefined]));
  const found = new Map<string, RegisteredOperator>();
  for (const entry of entries) {
    const { plugin, definition } = entry;
    for (const name of [definition.name, ...(definition.aliases ?? [])]) {
      const what = `The operator "${name}" of the plugin "${plugin.name}"`;
      if (!NAME.test(name)) throw new Error(`${what} needs a name of lower-case letters, digits and underscores`);
      const owner = owners.get(essence(name));
      if (owners.has(essence(name)) && owner !== entry) {
        const other = owner ? `one of the plugin "${owner.plugin.name}"` : 'a built-in name';
        throw new Error(`${what} clashes with ${other}. Rename it.`);
      }
      owners.set(essence(name), entry);
      found.set(name, entry);
    }
  }
  return found;
}

/** The plugins of one application. */
export class OperatorRegistry {
  /** By name and by alias. */
  readonly operators: ReadonlyMap<string, RegisteredOperator>;
  readonly distances: ReadonlyMap<string, RegisteredOperator>;

  /** Throws if a name is used twice, or is one of those that the front ends have `reserved`. */
  constructor(
    readonly plugins: readonly OperatorPlugin[],
    reserved: readonly string[] = [],
  ) {
    const entries = (kind: 'operators' | 'distances'): RegisteredOperator[] =>
      plugins.flatMap((plugin) => (plugin[kind] ?? []).map((definition) => ({ plugin, definition })));
    const odd = entries('distances').find(({ definition }) => definition.operands.length !== 1);
    if (odd) throw new Error(`The distance "${odd.definition.name}" must have exactly one operand`);
    this.operators = byName(entries('operators'), reserved);
    this.distances = byName(entries('distances'), reserved);
  }

  /** Without their aliases. */
  get operatorNames(): string[] {
    return this.plugins.flatMap(({ operators }) => operators.map(({ name }) => name));
  }
}
