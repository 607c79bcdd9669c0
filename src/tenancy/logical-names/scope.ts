import type { CreateExtensionStmt, Node } from 'libpg-query';
import type { SqlReader } from '@platform/database';
import type { NameMap } from './name-map';
import type { SqlText } from './sql-text';

/** Where SQL stands: in the migration itself, in a `DO` block, or in a function that runs later and as anybody. */
export type Place = 'migration' | 'block' | 'function';

/** Starts the name that stands for a part of dynamic SQL which is known only at run time. */
export const HOLE_MARK = 'rowgatepart';

/** What all the rules of one statement share. */
export interface Scope {
  readonly reader: SqlReader;
  readonly names: NameMap;
  readonly place: Place;
  warn(line: number, text: string): void;
  /** Hears that the body in hand looks up a name which it knows only at run time. */
  markDynamic(): void;
  /** Takes an extension that must be installed before the statement runs. */
  install(extension: CreateExtensionStmt): void;
}

export interface Parsed {
  readonly sql: SqlText;
  readonly node: Node;
}
