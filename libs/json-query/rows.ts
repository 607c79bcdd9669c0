import { type ChildRows, jsonText, type Payload } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import {
  checkAddedLength,
  checkKeyCount,
  childPath,
  JoinedText,
  JsonReader,
  type Members,
  objectText,
  type Paced,
} from '@rowgate/parsing';
import type { DocumentNode } from './document-node';
import type { Joins } from './joins';
import type { ParseContext } from './parse-context';
import { FilledSource } from './refs';

/** The keys that `with` says hold child rows, and those that their rows hold in turn. */
type Nesting = Map<string, Nesting>;

/** The rows for one table, gathered from all their parents so that each relationship takes one statement. */
export class Rows {
  /** In how many rows each key is. */
  private readonly keys = new Map<string, number>();
  private readonly texts = new JoinedText();
  private readonly parents = new JoinedText();
  private readonly children: ReadonlyMap<string, Rows>;
  /** The path of the first row that has no key. */
  emptyAt?: string;

  constructor(
    nesting: Nesting = new Map(),
    /** The only keys to write. */
    private readonly columns?: readonly string[],
  ) {
    this.children = new Map([...nesting].map(([key, inside]) => [key, new Rows(inside)]));
  }

  get count(): number {
    return this.texts.count;
  }

  /** Adds the rows of `values`: an array of objects, or one object. */
  read(values: DocumentNode): Paced<void> {
    return forEachRow(values, (row, path) => this.add(row, path));
  }

  /** Rows may differ in their keys: the payload has every key that some row has. */
  toPayload({ values }: ParseContext, missingDefault = false): Payload {
    const columns = [...new Set(this.columns ?? this.keys.keys())].filter((key) => !this.children.has(key)).sort();
    return { json: values.add(this.texts.between('[', ']')), shape: 'array', columns, missingDefault, textual: false };
  }

  /** The keys that some rows lack. */
  partialKeys(): string[] {
    return [...this.keys].flatMap(([key, count]) => (count < this.count ? [key] : [])).sort();
  }

  childRows(context: ParseContext, missingDefault: boolean, joins?: Joins): ChildRows[] {
    return [...this.children].map(([key, rows]) => {
      const { target = key, hint } = joins?.get(key) ?? {};
      return {
        target,
        hint,
        payload: rows.toPayload(context, missingDefault),
        parents: context.values.add(rows.parents.between('{', '}')),
        children: rows.childRows(context, missingDefault),
      };
    });
  }

  private add(row: Members, path: () => string): Paced<void> | undefined {
    if (row.size === 0) this.emptyAt ??= path();
    if (this.children.size > 0) return this.addFamily(row, path);
    this.addOwn(row);
    return undefined;
  }

  private addOwn(row: Members): void {
    if (!this.columns) for (const key of row.keys()) this.keys.set(key, (this.keys.get(key) ?? 0) + 1);
    checkKeyCount(this.keys);
    this.texts.add(objectText(row));
  }

  private *addFamily(row: Members, path: () => string): Paced<void> {
    const parent = String(this.count);
    for (const [key, rows] of this.children) {
      const text = row.get(key) ?? 'null';
      row.delete(key);
      if (text === 'null') continue;
      yield* visitRows(
        text,
        () => childPath(path(), key),
        (child, place) => {
          rows.parents.add(parent);
          return rows.add(child, place);
        },
      );
    }
    this.addOwn(row);
  }
}

/** A row's path is worked out only for an error. */
type RowVisitor = (row: Members, path: () => string) => Paced<void> | undefined;

function visitRows(text: string, path: () => string, visit: RowVisitor): Paced<void> {
  const reader = new JsonReader(text);
  const isList = reader.token === 'array';
  const pathAt = (index: number): string => (isList ? childPath(path(), index) : path());
  return reader.rows(
    (row, index) => {
      checkKeyCount(row);
      return visit(row, () => pathAt(index));
    },
    (index) => {
      throw errors.invalidDocument(pathAt(index), 'expected an object');
    },
  );
}

/** Visits the objects of `values`, with what refs add to each. */
function forEachRow(node: DocumentNode, visit: RowVisitor): Paced<void> {
  const { json } = node;
  const text = jsonText(json);
  if (!(json instanceof FilledSource)) return visitRows(text, () => node.path, visit);
  const { length } = objectText(json.filling);
  let added = 0;
  return visitRows(
    text,
    () => node.path,
    (row, path) => {
      checkAddedLength((added += length));
      return visit(json.fill(row, path), path);
    },
  );
}

/** `["items", "items.options"]`. */
export function parseNesting(context: ParseContext, list: DocumentNode): Nesting {
  const root: Nesting = new Map();
  for (const name of list.names()) {
    let level = root;
    for (const key of name.split('.')) {
      if (!level.has(key)) context.spend('embeds', list);
      const inside: Nesting = level.get(key) ?? new Map<string, Nesting>();
      level.set(key, inside);
      level = inside;
    }
  }
  return root;
}

/** A row of a bulk update without its key would change nothing, and of two with one key only one would count. */
export function checkRowKeys(values: DocumentNode, primaryKey: readonly string[]): Paced<void> {
  const seen = new Set<string>();
  return forEachRow(values, (row, path) => {
    const parts = primaryKey.map((column) => {
      const text = row.get(column);
      if (text === undefined) throw errors.invalidDocument(childPath(path(), column), 'this field is required');
      return text.startsWith('"') ? (JSON.parse(text) as string) : text;
    });
    const key = parts.join('\0');
    if (seen.has(key)) throw errors.invalidDocument(path(), 'an earlier row has the same primary key');
    seen.add(key);
    return undefined;
  });
}
