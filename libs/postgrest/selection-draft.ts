import { type Condition, embedName, type OrderTerm, type Selection, type SelectItem, type Values } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { RowRange } from './row-range';

/** Allows an aliased embed to be called by its target, and hears of it. */
type OnLegacyName = (target: string, alias: string) => void;

/** A selection that still takes the filters, order and range that other parameters aim at it. */
export class SelectionDraft {
  readonly where: Condition[] = [];
  readonly order: OrderTerm[] = [];
  readonly range: RowRange = {};
  distinct: Selection['distinct'];
  having?: Condition[];
  cursor: Selection['cursor'];
  /** By the embed's place among the items. */
  private readonly children: (SelectionDraft | undefined)[] = [];

  constructor(private readonly items: readonly SelectItem[]) {}

  /** The draft at the end of a path of embeds. */
  descendant(names: readonly string[], onLegacyName?: OnLegacyName): SelectionDraft {
    return names.reduce<SelectionDraft>((parent, name) => parent.child(name, onLegacyName), this);
  }

  private child(name: string, onLegacyName?: OnLegacyName): SelectionDraft {
    let index = this.items.findIndex((item) => item.kind === 'embed' && embedName(item) === name);
    if (index < 0) index = this.items.findIndex((item) => item.kind === 'embed' && item.target === name);
    const embed = this.items[index];
    if (embed?.kind !== 'embed') throw errors.notEmbedded(name);

    if (embedName(embed) !== name) {
      if (!onLegacyName) throw errors.notEmbedded(name, embed.alias);
      onLegacyName(name, embedName(embed));
    }
    return (this.children[index] ??= new SelectionDraft(embed.selection.items));
  }

  finish(values: Values): Selection {
    const { limit, offset } = this.range;
    return {
      items: this.items.map((item, index) => {
        const child = this.children[index];
        return child && item.kind === 'embed' ? { ...item, selection: child.finish(values) } : item;
      }),
      where: this.where,
      order: this.order,
      distinct: this.distinct,
      having: this.having,
      cursor: this.cursor,
      limit: limit === undefined ? undefined : values.add(String(limit)),
      offset: offset === undefined ? undefined : values.add(String(offset)),
    };
  }
}
