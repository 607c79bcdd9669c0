import {
  type Condition,
  type Delete,
  type Insert,
  jsonText,
  type Put,
  type Read,
  type Selection,
  type Update,
} from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { Paced } from '@rowgate/parsing';
import { parseChanges } from './changes';
import type { DocumentNode } from './document-node';
import type { Joins } from './joins';
import type { ParseContext } from './parse-context';
import { parseNesting, Rows } from './rows';

/** One operation's document, and what all types have in common. */
export interface Parts {
  readonly context: ParseContext;
  readonly node: DocumentNode;
  readonly meta: DocumentNode;
  readonly joins: Joins;
  readonly base: Omit<Read, 'kind'>;
  readonly missingDefault: boolean;
}

function innerJoins({ items }: Selection): Condition[] {
  return items.flatMap((item): Condition[] => {
    if (item.kind !== 'embed' || !item.inner) return [];
    const { target, hint, selection } = item;
    return [{ kind: 'related', target, hint, where: [...selection.where, ...innerJoins(selection)] }];
  });
}

/** Whether an embed can be left with no row although some meet its conditions. */
function dropsMatches(context: ParseContext, { items, having, limit, offset }: Selection): boolean {
  if (having || offset !== undefined || (limit !== undefined && context.values.list[limit] === '0')) return true;
  return items.some((item) => item.kind === 'embed' && item.inner && dropsMatches(context, item.selection));
}

/** Inner joins become conditions of the write. One that a condition cannot stand for is left to the planner too. */
function narrowed(context: ParseContext, selection: Selection): Selection {
  const items = selection.items.map((item) =>
    item.kind === 'embed' ? { ...item, inner: item.inner && dropsMatches(context, item.selection) } : item,
  );
  return { ...selection, items, where: [...selection.where, ...innerJoins(selection)] };
}

export function* parseInsert({ context, node, meta, joins, base, missingDefault }: Parts): Paced<Insert> {
  const values = node.required('values');
  const nested = node.optional('with');
  const rows = new Rows(nested && parseNesting(context, nested), meta.optional('columns')?.names());
  yield* rows.read(values);
  const payload = rows.toPayload(context, missingDefault);
  const children = rows.childRows(context, missingDefault, joins);
  return { ...base, kind: 'insert', payload, children: children.length > 0 ? children : undefined };
}

function conflictColumns(node: DocumentNode): string[] {
  const names = Array.isArray(node.json) ? node.names() : node.name().split(',');
  return names.length > 0 ? names.map((name) => name.trim()) : node.fail('expected at least one column');
}

export function* parseUpsert(parts: Parts): Paced<Insert> {
  const target = parts.node.optional('onConflict');
  const action = parts.node.optional('ignoreDuplicates')?.boolean() ? 'ignore' : 'merge';
  return { ...(yield* parseInsert(parts)), onConflict: { action, columns: target && conflictColumns(target) } };
}

export function* parsePut({ context, node, base }: Parts): Paced<Put> {
  const values = node.required('values');
  const rows = new Rows();
  yield* rows.read(values);
  if (rows.count !== 1) values.fail('a put takes one row');
  return { ...base, kind: 'put', payload: rows.toPayload(context), wholeRow: true };
}

export function* parseUpdate({ context, node, base }: Parts): Paced<Update> {
  const values =
    (node.optional('increment') ?? node.optional('merge')) ? node.optional('values') : node.required('values');
  const rows = new Rows();
  if (values) yield* rows.read(values);
  const manyRows = values !== undefined && jsonText(values.json).startsWith('[');
  if (manyRows && rows.emptyAt)
    throw errors.invalidDocument(rows.emptyAt, 'expected the primary key and the new values');
  const payload = rows.toPayload(context);
  return {
    ...base,
    kind: 'update',
    selection: narrowed(context, base.selection),
    payload,
    manyRows,
    byKey: manyRows ? { partial: rows.partialKeys() } : undefined,
    changes: parseChanges(node, payload.columns, context.values),
  };
}

export function parseDelete({ context, base }: Parts): Delete {
  return { ...base, kind: 'delete', selection: narrowed(context, base.selection) };
}
