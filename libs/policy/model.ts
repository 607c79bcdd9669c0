import type { Condition, Value } from '@rowgate/ast';
import type { ColumnUse, Preset, TableAction, WriteAction } from '@rowgate/compiler';

export interface Requirements {
  /** Any one will do. Absent when none is needed. */
  readonly roles?: readonly string[];
  /** All are needed. */
  readonly scopes: readonly string[];
}

export interface ColumnRule {
  readonly kind: 'only' | 'except';
  readonly names: readonly string[];
}

export interface TableRule extends Requirements {
  /** Where the document has it. */
  readonly path: string;
  readonly operations: readonly TableAction[];
  /** A column must pass every rule of a use. */
  readonly columns: Readonly<Record<ColumnUse, readonly ColumnRule[]>>;
  readonly filter: readonly Condition[];
  readonly presets: Readonly<Record<WriteAction, readonly Preset[]>>;
  /** Those of the filter, which every action needs, and those of each action's presets. */
  readonly variables: Readonly<Record<'filter' | WriteAction, readonly string[]>>;
}

/** A policy's document, parsed. Its names are not yet checked against a catalog. */
export interface Policy {
  /** A digest of the document. */
  readonly id: string;
  readonly allowsUnlisted: boolean;
  /** The first rule whose requirements a caller meets is theirs. */
  readonly tables: ReadonlyMap<string, readonly TableRule[]>;
  readonly functions: ReadonlyMap<string, Requirements>;
  /** What the slots of filters and presets index. Variables stand in them by name. */
  readonly values: readonly Value[];
}

/** Stands in for a stored policy that can no longer be read. */
export const CLOSED_POLICY: Policy = {
  id: 'closed',
  allowsUnlisted: false,
  tables: new Map(),
  functions: new Map(),
  values: [],
};

export const passes = (rules: readonly ColumnRule[], column: string): boolean =>
  rules.every(({ kind, names }) => names.includes(column) === (kind === 'only'));

/** The columns of a rule's lists and presets. Those of its filter are the planner's to find. */
export function namedColumns({ columns, presets }: TableRule): string[] {
  const listed = Object.values(columns).flatMap((rules) => rules.flatMap(({ names }) => names));
  return [...listed, ...[...presets.create, ...presets.update].map(([column]) => column)];
}
