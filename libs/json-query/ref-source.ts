import { type Json, jsonText, type Operation, type SelectItem } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { atOnce, JsonReader } from '@rowgate/parsing';
import { ANSWER_RULES, readTree } from './parse-document';
import type { Ref } from './refs';

function shows(items: readonly SelectItem[], name: string): boolean {
  return items.some((item) => {
    if (item.kind === 'embed') return item.spread && shows(item.selection.items, name);
    if (item.kind === 'all') return false;
    return (item.alias ?? (item.kind === 'field' ? item.field.name : item.aggregate)) === name;
  });
}

/** Builds no more than the row, and leaves the objects and arrays in it as text. */
function readRow(body: string): Json {
  const reader = new JsonReader(body, ANSWER_RULES);
  const rowDepth = reader.token === 'array' ? 2 : 1;
  return atOnce(readTree(reader, { maxElements: Infinity, isData: (_, depth) => depth >= rowDepth }));
}

/** An operation that later ones read. It also selects what they need, and keeps that out of its own result. */
export class RefSource {
  readonly operation: Operation;
  /** The alias under which each extra column is selected. */
  private readonly extras = new Map<string, string>();
  private row: Json = null;

  /** `answers` says whether the operation returns rows of its own accord. */
  constructor(
    operation: Operation,
    private readonly readers: readonly [Ref, ...Ref[]],
    private readonly answers: boolean,
  ) {
    const { selection, answer } = operation;
    const items = [...selection.items];
    // A function's result may have no columns to select, and comes whole anyway.
    const whole = operation.kind === 'call' && items.some((item) => item.kind === 'all');
    for (const { source, node } of readers) {
      if (whole || this.extras.has(source) || shows(items, source)) continue;
      const grouped =
        !!selection.group || selection.distinct === true || items.some((item) => item.kind === 'aggregate');
      if (grouped) node.fail(`that operation groups its rows, so it must select "${source}" itself`);
      const alias = `rowgate ref ${this.extras.size}`;
      this.extras.set(source, alias);
      items.push({ kind: 'field', field: { name: source, path: [] }, alias });
    }
    const needed = answers || whole ? items : items.filter((item) => item.kind !== 'all');
    this.operation = {
      ...operation,
      selection: { ...selection, items: needed },
      answer: { ...answer, content: 'rows' },
    };
  }

  /** Keeps the operation's one row, and gives the result that its caller asked for. */
  take(body: string, rows: number): string {
    const [{ node, operation }] = this.readers;
    if (rows !== 1) throw errors.refNeedsOneRow(node.path, operation, rows);
    const json = readRow(body);
    const row = Array.isArray(json) && json.length === 1 && json[0] instanceof Map ? json[0] : json;
    this.row = row;
    if (!this.answers) return 'null';
    if (!(row instanceof Map) || this.extras.size === 0) return body;
    const hidden = new Set(this.extras.values());
    const shown = new Map([...row].filter(([key]) => !hidden.has(key)));
    return jsonText(row === json ? shown : [shown]);
  }

  /** A function's bare value goes by the function's name. */
  read({ source, node }: Ref): Json {
    const { row, operation } = this;
    const value = row instanceof Map ? row.get(this.extras.get(source) ?? source) : undefined;
    if (value !== undefined) return value;
    if (operation.kind === 'call' && source === operation.name) return row;
    const stripped = operation.answer.formats.some((format) => 'stripNulls' in format && format.stripNulls);
    return stripped ? null : node.fail(`the result of that operation has no "${source}"`);
  }
}
