import type { Embed } from '@rowgate/ast';
import type { DocumentNode } from './document-node';

/** A relationship under the alias by which `select`, `where` and `order` know it. */
export interface Join extends Pick<Embed, 'target' | 'alias' | 'hint' | 'inner'> {
  readonly node: DocumentNode;
  /** The relationships of the joined table. */
  readonly joins: Joins;
}

/** The relationships that one level of a query has declared, in `join` or by embedding them. */
export class Joins {
  private readonly byAlias = new Map<string, Join>();

  constructor(declared?: DocumentNode) {
    for (const [alias, node] of declared?.entries() ?? []) {
      node.only(['from', 'type', 'hint']);
      const target = node.optional('from')?.name() ?? alias;
      this.byAlias.set(alias, {
        target,
        alias: target === alias ? undefined : alias,
        hint: node.optional('hint')?.name(),
        inner: node.optional('type')?.oneOf(['left', 'inner']) === 'inner',
        node,
        joins: new Joins(),
      });
    }
  }

  all(): Join[] {
    return [...this.byAlias.values()];
  }

  get(alias: string): Join | undefined {
    return this.byAlias.get(alias);
  }

  /** Notes an embed, which implies a left join if none was declared. */
  embed(alias: string, node: DocumentNode, joins: Joins): Join {
    const join = { target: alias, inner: false, ...this.get(alias), node, joins };
    this.byAlias.set(alias, join);
    return join;
  }

  /** Splits `alias.rest`. A name without a dot belongs to this level's own table. */
  follow(name: string, node: DocumentNode): [Join, string] | undefined {
    const dot = name.indexOf('.');
    if (dot < 0) return undefined;
    const alias = name.slice(0, dot);
    return [this.get(alias) ?? node.fail(`"${alias}" is not joined; add it to "join"`), name.slice(dot + 1)];
  }
}

/** The join as an embed that shows nothing. */
export function bareEmbed({ target, alias, hint, inner }: Join): Embed {
  return { kind: 'embed', target, alias, hint, inner, spread: false, selection: { items: [], where: [], order: [] } };
}
