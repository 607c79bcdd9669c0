import { type ChildRows, type Json, jsonText, type Payload } from '@rowgate/ast';
import type { DocumentNode } from './document-node';
import type { Joins } from './joins';
import type { ParseContext } from './parse-context';

/** The keys that `with` says hold child rows, and those that their rows hold in turn. */
type Nesting = Map<string, Nesting>;

export interface RowOptions {
  /** The only keys to read. */
  readonly columns?: readonly string[];
  readonly missingDefault?: boolean;
  readonly nesting?: Nesting;
}

/** An array's objects, or one object. */
export const rowsOf = (node: DocumentNode): DocumentNode[] => (Array.isArray(node.json) ? node.items() : [node]);

/** Rows may differ in their keys: the payload has every key that some row has. */
export function toPayload(
  { values }: ParseContext,
  rows: readonly DocumentNode[],
  { columns, missingDefault = false, nesting }: RowOptions = {},
): Payload {
  const keys = new Set(columns);
  const objects = rows.map((row): Json => {
    const members = nesting ? new Map([...row.members()].filter(([key]) => !nesting.has(key))) : row.members();
    if (!columns) for (const key of members.keys()) keys.add(key);
    return members;
  });
  const own = [...keys].filter((key) => !nesting?.has(key)).sort();
  return { json: values.add(jsonText(objects)), shape: 'array', columns: own, missingDefault, textual: false };
}

/** `["items", "items.options"]`. */
export function parseNesting(context: ParseContext, list: DocumentNode): Nesting {
  const root: Nesting = new Map();
  for (const node of list.items()) {
    let level = root;
    for (const key of node.name().split('.')) {
      if (!level.has(key)) context.spend('embeds', node);
      const inside: Nesting = level.get(key) ?? new Map<string, Nesting>();
      level.set(key, inside);
      level = inside;
    }
  }
  return root;
}

/** Gathers the children of all parents, so that each relationship takes one statement. */
export function parseChildren(
  context: ParseContext,
  parents: readonly DocumentNode[],
  { nesting, missingDefault }: RowOptions,
  joins?: Joins,
): ChildRows[] {
  return [...(nesting ?? [])].map(([key, inside]) => {
    const families = parents.map((parent) => {
      const node = parent.optional(key);
      return node && node.json !== null ? rowsOf(node) : [];
    });
    const rows = families.flat();
    const options = { nesting: inside, missingDefault };
    const { target = key, hint } = joins?.get(key) ?? {};
    return {
      target,
      hint,
      payload: toPayload(context, rows, options),
      parents: context.values.addArray(families.flatMap((family, index) => family.map(() => String(index)))),
      children: parseChildren(context, rows, options),
    };
  });
}

/** A row of a bulk update without its key would change nothing, and of two with one key only one would count. */
export function checkRowKeys(rows: readonly DocumentNode[], primaryKey: readonly string[]): void {
  const seen = new Set<string>();
  for (const row of rows) {
    const parts = primaryKey.map((column) => row.required(column).json);
    const key = JSON.stringify(parts.map((part) => (typeof part === 'string' ? part : jsonText(part))));
    if (seen.has(key)) row.fail('an earlier row has the same primary key');
    seen.add(key);
  }
}
