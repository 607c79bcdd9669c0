import type { Field } from '@rowgate/ast';
import { readName, readPath } from './field';
import { Scanner } from './scanner';

/** What a parameter's name says: the embeds that it goes through, and what it sets there. */
export type ParameterKey = { readonly embeds: readonly string[] } & (
  | { readonly kind: 'order' | 'limit' | 'offset' }
  | { readonly kind: 'and' | 'or'; readonly negated: boolean }
  | { readonly kind: 'filter'; readonly field: Field }
);

/** Reads `embed.nested.column->key`, `embed.order` or `not.or`. Quotes make a keyword an ordinary name. */
export function parseParameterKey(key: string): ParameterKey {
  const scanner = new Scanner(key, key);
  const embeds: string[] = [];
  let name = readName(scanner, 'a column');
  while (scanner.take('.')) {
    embeds.push(name);
    name = readName(scanner, 'a column');
  }
  const path = readPath(scanner);
  scanner.end('".", "->" or "=" (a name with other signs goes in double quotes)');

  if (path.length === 0 && !key.endsWith('"')) {
    if (name === 'order' || name === 'limit' || name === 'offset') return { kind: name, embeds };
    if (name === 'and' || name === 'or') {
      const negated = embeds.at(-1) === 'not';
      return { kind: name, negated, embeds: negated ? embeds.slice(0, -1) : embeds };
    }
  }
  return { kind: 'filter', field: { name, path }, embeds };
}
