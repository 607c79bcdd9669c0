import { type Embed, embedName, type FieldItem, type Selection, type SelectItem } from '@rowgate/ast';
import type { Outline } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import type { Resources } from './resources';

/** One table's row among the members of an object of the answer. */
export interface RowPlace {
  readonly table: string;
  /** How many to-many spreads have wrapped each of its values in an array. */
  readonly depth: number;
  /** A spread gives nulls where it has no row. */
  readonly spread: boolean;
  /** The members that the caller asked for, each with its column. */
  readonly shown: ReadonlyMap<string, string>;
  /** The members that are fetched for the hook alone. */
  readonly hidden: ReadonlyMap<string, string>;
  /** The caller asked for `*`, which takes in the fields that the hook adds. */
  readonly open: boolean;
}

/** Where the objects at one level of an answer hold rows that have an `afterLoad`. */
export interface Level {
  readonly rows: RowPlace[];
  readonly embeds: Map<string, Level>;
}

interface Position {
  readonly level: Level;
  readonly depth: number;
  readonly spread: boolean;
  readonly grouped: boolean;
}

const newLevel = (): Level => ({ rows: [], embeds: new Map() });

const isUsed = ({ rows, embeds }: Level): boolean => rows.length > 0 || embeds.size > 0;

function groups({ items, group, having, distinct }: Selection): boolean {
  if (group !== undefined || having !== undefined || distinct === true) return true;
  return items.some(
    (item) => item.kind === 'aggregate' || (item.kind === 'embed' && item.spread && groups(item.selection)),
  );
}

/** A bare `count` is the aggregate, unless the table has such a column. */
const isBareCount = (item: SelectItem, { columns }: Outline): boolean =>
  item.kind === 'field' && item.field.name === 'count' && !columns.includes('count');

/** The columns that a selection shows, by their names in the answer. Refuses values that the hook could not mask. */
function shownColumns(table: string, { items }: Selection, outline: Outline): Map<string, string> {
  const shown = new Map<string, string>();
  for (const item of items) {
    if (item.kind === 'all') {
      for (const column of outline.columns) shown.set(column, column);
    } else if (item.kind === 'aggregate' && item.aggregate !== 'count') {
      throw errors.hookCannotSee(table, 'aggregates other than count', 'Select the rows themselves.');
    } else if (item.kind === 'field' && !item.field.distance && !isBareCount(item, outline)) {
      if (item.cast !== undefined || item.field.path.length > 0) {
        throw errors.hookCannotSee(table, 'casts and JSON paths in select', 'Select the whole column.');
      }
      shown.set(item.alias ?? item.field.name, item.field.name);
    }
  }
  return shown;
}

/** Widens a selection so that each hook gets whole rows, and notes where in the answer those will be. */
export class LoadPlan {
  readonly root = newLevel();
  readonly selection: Selection;
  /** The first table whose hook the answer needs. Absent if none does. */
  table?: string;
  private aliases = 0;

  constructor(
    private readonly resources: Resources,
    selection: Selection,
    outline: Outline,
  ) {
    this.selection = this.widen(selection, outline, { level: this.root, depth: 0, spread: false, grouped: false });
  }

  private widen(selection: Selection, outline: Outline, outer: Position): Selection {
    const grouped = outer.grouped || groups(selection) || selection.items.some((item) => isBareCount(item, outline));
    const position = { ...outer, grouped };
    const items = selection.items.map((item, index) => {
      const inner = outline.embeds.get(index);
      return item.kind === 'embed' && inner ? this.widenEmbed(item, inner, position) : item;
    });
    return { ...selection, items: [...items, ...this.hiddenItems(selection, outline, position)] };
  }

  private widenEmbed(embed: Embed, outline: Outline & { toOne: boolean }, outer: Position): Embed {
    const position = embed.spread
      ? { ...outer, spread: true, depth: outer.depth + (outline.toOne ? 0 : 1) }
      : { ...outer, level: newLevel(), spread: false, depth: 0 };
    const selection = this.widen(embed.selection, outline, position);
    if (!embed.spread && isUsed(position.level)) outer.level.embeds.set(embedName(embed), position.level);
    return { ...embed, selection };
  }

  private hiddenItems(selection: Selection, outline: Outline, position: Position): FieldItem[] {
    const { table, readable, primaryKey } = outline;
    if (table === undefined || !this.resources.get(table)?.hooks.afterLoad) return [];
    // A cursor carries the last row's values for the order.
    if (selection.cursor && selection.order.some(({ field }) => !primaryKey.includes(field.name))) {
      throw errors.hookCannotSee(table, 'a cursor over other columns than the primary key', 'Page with offset.');
    }
    const shown = shownColumns(table, selection, outline);
    if (shown.size === 0) return [];
    if (position.grouped)
      throw errors.hookCannotSee(table, 'grouped or distinct values', 'Select the rows themselves.');

    const fetched = new Set(shown.values());
    const missing = readable.filter((column) => !fetched.has(column));
    const hidden = new Map(missing.map((column) => [`rowgate hook ${this.aliases++}`, column]));
    const open = selection.items.some((item) => item.kind === 'all');
    position.level.rows.push({ table, depth: position.depth, spread: position.spread, shown, hidden, open });
    this.table ??= table;
    return [...hidden].map(([alias, name]) => ({ kind: 'field', field: { name, path: [] }, alias }));
  }
}
