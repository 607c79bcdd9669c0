import { type Condition, embedName, type OrderTerm, type Selection, type SelectItem, type Values } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { RowRange } from './row-range';

/** A selection that still takes the filters, order and range that other parameters aim at it. */
export class SelectionDraft {
  readonly where: Condition[] = [];
  readonly order: OrderTerm[] = [];
  readonly range: RowRange = {};
  /** By the embed's place among the items. */
  private readonly children: (SelectionDraft | undefined)[] = [];

  constructor(private readonly items: readonly SelectItem[]) {}

  /** The draft of an embed. `onLegacyName` allows an aliased embed to be called by its target, and hears of it. */
  child(name: string, onLegacyName?: (target: string, alias: string) => void): SelectionDraft {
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
      limit: limit === undefined ? undefined : values.add(String(limit)),
      offset: offset === undefined ? undefined : values.add(String(offset)),
    };
  }
}
