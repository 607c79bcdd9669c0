import { type ChildRows, type Json, jsonText, type Operation, type Payload, type Values } from '@rowgate/ast';
import type { WriteOutline } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { type ChangesetContext, fromRow, type HookContext, InvalidFields, toRow } from '@rowgate/hooks';
import { parseDocument } from '@rowgate/json-query';
import type { Resources } from './resources';

type Members = Map<string, Json>;

interface Changed {
  readonly payload: Payload;
  /** The columns that some rows have and others lack. */
  readonly partial: readonly string[];
}

/** Takes each row of a write through its table's `changeset`, and gives the write of what comes back. */
export class Changesets {
  constructor(
    private readonly resources: Resources,
    private readonly context: HookContext,
    private readonly values: Values,
  ) {}

  async apply(operation: Operation, { table, children }: WriteOutline): Promise<Operation> {
    if (operation.kind === 'put') {
      return { ...operation, payload: (await this.change(table, operation.payload, 'upsert')).payload };
    }
    if (operation.kind === 'insert') {
      const merges = operation.onConflict?.action === 'merge';
      const { payload, partial } = await this.change(table, operation.payload, merges ? 'upsert' : 'insert');
      // One statement sets the same columns in every row, so a row that lacks one would lose its stored value.
      if (merges && partial.length > 0 && !operation.payload.missingDefault) {
        throw errors.hookCannotSee(
          table,
          'an upsert whose rows end up with different columns',
          'Send them one by one.',
        );
      }
      return { ...operation, payload, children: await this.children(operation.children, children) };
    }
    if (operation.kind !== 'update' || !this.resources.get(table)?.hooks.changeset) return operation;
    if (operation.changes?.length) {
      throw errors.hookCannotSee(table, 'a change relative to the stored value', 'Send the new value itself.');
    }
    const { payload, partial } = await this.change(table, operation.payload, 'update', operation.byKey !== undefined);
    return { ...operation, payload, byKey: operation.byKey && { partial } };
  }

  private async children(
    rows: readonly ChildRows[] | undefined,
    outlines: readonly WriteOutline[],
  ): Promise<ChildRows[] | undefined> {
    if (!rows) return undefined;
    const changed: ChildRows[] = [];
    for (const [index, { table, children }] of outlines.entries()) {
      const child = rows[index];
      if (!child) continue;
      const { payload } = await this.change(table, child.payload, 'insert');
      changed.push({ ...child, payload, children: (await this.children(child.children, children)) ?? [] });
    }
    return changed;
  }

  /** `sparse` says that a row keeps what its object leaves out. */
  private async change(
    table: string,
    payload: Payload,
    operation: ChangesetContext['operation'],
    sparse = false,
  ): Promise<Changed> {
    const hooks = this.resources.get(table)?.hooks;
    if (!hooks?.changeset) return { payload, partial: [] };
    const given = this.rowsOf(payload, !sparse && !payload.missingDefault);
    if (given.length === 0) return { payload, partial: [] };

    const context = { ...this.context, operation };
    const rows: Members[] = [];
    for (const row of given) {
      try {
        rows.push(fromRow(await hooks.changeset(toRow(row), context), `The changeset of "${table}"`));
      } catch (error) {
        throw error instanceof InvalidFields ? errors.invalidFields(table, rows.length, error.fields) : error;
      }
    }
    const defaulted = payload.columns.filter((name) => !sparse && !given.some((row) => row.has(name)));
    const columns = [...new Set([...defaulted, ...rows.flatMap((row) => [...row.keys()])])].sort();
    const partial = columns.filter((name) => !rows.every((row) => row.has(name)));
    const json = this.values.add(jsonText(payload.shape === 'array' ? rows : (rows[0] ?? null)));
    const missingDefault = payload.missingDefault || (!sparse && partial.length > 0);
    return { payload: { ...payload, json, columns, missingDefault }, partial };
  }

  /** Each row as it would be written: without the keys that are ignored, and with the nulls that are implied. */
  private rowsOf({ json, shape, columns }: Payload, impliesNull: boolean): Members[] {
    const value = this.values.list[json] ?? 'null';
    const document = parseDocument(
      typeof value === 'object' && 'json' in value ? jsonText(value.json) : value.toString(),
    );
    return (shape === 'array' ? document.items() : [document]).map((node) => {
      const members = node.members();
      const written = columns.filter((name) => impliesNull || members.has(name));
      return new Map(written.map((name) => [name, members.get(name) ?? null]));
    });
  }
}
