import { type ChildRows, type Json, jsonText, type Operation, type Payload, type Values } from '@rowgate/ast';
import type { WriteOutline } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { type ChangesetContext, fromRow, type HookContext, InvalidFields, toRow } from '@rowgate/hooks';
import { readTree } from '@rowgate/json-query';
import { JoinedText, JsonReader, MAX_ROW_DEPTH, pace, type Paced, Slice } from '@rowgate/parsing';
import type { Resources } from './resources';

type Members = Map<string, Json>;

interface Changed {
  readonly payload: Payload;
  /** The columns that some rows have and others lack. */
  readonly partial: readonly string[];
}

/** The rows that a hook has given back, kept as text. */
class ChangedRows {
  readonly texts = new JoinedText();
  /** In how many rows each key is. */
  readonly keys = new Map<string, number>();

  get count(): number {
    return this.texts.count;
  }

  add(row: Members): void {
    for (const key of row.keys()) this.keys.set(key, (this.keys.get(key) ?? 0) + 1);
    this.texts.add(jsonText(row));
  }
}

/** The row in hand as it would be written: without the keys that are ignored, and with the nulls that are implied. */
function* readRow(reader: JsonReader, { columns, cells }: Payload, impliesNull: boolean): Paced<Members> {
  const json = yield* readTree(reader);
  const members = Array.isArray(json) ? new Map(cells?.map((name, at) => [name, json[at] ?? null])) : (json as Members);
  const written = columns.filter((name) => impliesNull || members.has(name));
  return new Map(written.map((name) => [name, members.get(name) ?? null]));
}

/** Takes each row of a write through its table's `changeset`, and gives the write of what comes back. */
export class Changesets {
  private readonly slice = new Slice();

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
    const source = this.values.list[payload.json];
    const reader = new JsonReader(typeof source === 'string' ? source : '[]', { depth: MAX_ROW_DEPTH, strict: true });
    const isList = reader.token === 'array';
    const impliesNull = !sparse && !payload.missingDefault;
    const context = { ...this.context, operation };
    const given = new Set<string>();
    const rows = new ChangedRows();
    while (isList ? reader.next() : rows.count === 0) {
      if (this.slice.isOver) await this.slice.renew();
      const row = await pace(readRow(reader, payload, impliesNull), this.slice);
      for (const name of row.keys()) given.add(name);
      try {
        rows.add(fromRow(await hooks.changeset(toRow(row), context), `The changeset of "${table}"`));
      } catch (error) {
        throw error instanceof InvalidFields ? errors.invalidFields(table, rows.count, error.fields) : error;
      }
    }
    if (rows.count === 0) return { payload, partial: [] };

    const defaulted = payload.columns.filter((name) => !sparse && !given.has(name));
    const columns = [...new Set([...defaulted, ...rows.keys.keys()])].sort();
    const partial = columns.filter((name) => rows.keys.get(name) !== rows.count);
    const json = this.values.add(isList ? rows.texts.between('[', ']') : rows.texts.between('', ''));
    const missingDefault = payload.missingDefault || (!sparse && partial.length > 0);
    return { payload: { ...payload, json, columns, missingDefault, cells: undefined }, partial };
  }
}
