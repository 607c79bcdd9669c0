import type { Field } from '@rowgate/ast';
import { readName, readPath } from './field';
import { Scanner } from './scanner';

/** What a parameter's name says: the embeds that it goes through, and what it sets there. */
export type ParameterKey = { readonly embeds: readonly string[] } & (
  | { readonly kind: 'order' | 'limit' | 'offset' }
  | { readonly kind: 'and' | 'or'; readonly negated: boolean }
  | { readonly kind: 'filter'; readonly field: Field }
);

/** As far as PostgREST reads a name that has no quotes. */
const STEM = /^[\p{L}\p{M}\p{N}_$ -]+/u;
/** Text that reads as a comparison, a sum or a step. To ignore it would test something else than was meant. */
const MEANINGFUL = /^(?:!$|[<>=~*/%^|&+,])|->/;
/** After a key of a path, other text may be part of a key that lacks its quotes, as in `meta->og:title`. */
const CAST_OR_SUBSCRIPT = /(?:::|\[)(?!.*->).*/sy;

/** PostgREST ignores what follows a column, and clients send `title[0]` to filter by one column twice. */
function withStem(name: string): Field | undefined {
  const stem = STEM.exec(name)?.[0] ?? '';
  if (stem.trim() === '' || stem === name || MEANINGFUL.test(name.slice(stem.length))) return undefined;
  return { name, path: [], stem: stem.trim() };
}

/** Reads `embed.nested.column->key`, `embed.order` or `not.or`. Quotes make a keyword an ordinary name. */
export function parseParameterKey(key: string): ParameterKey {
  const scanner = new Scanner(key, key);
  const embeds: string[] = [];
  let start = 0;
  let name = readName(scanner, 'a column');
  while (scanner.take('.')) {
    embeds.push(name);
    start = scanner.position;
    name = readName(scanner, 'a column');
  }
  const path = readPath(scanner);
  const bare = path.length === 0 && key[start] !== '"';
  const stemmed = bare ? withStem(key.slice(start).trim()) : undefined;
  if (stemmed) return { kind: 'filter', field: stemmed, embeds };
  if (!bare) scanner.match(CAST_OR_SUBSCRIPT);
  scanner.end('".", "->" or "=" (a name with other signs goes in double quotes)');

  if (bare) {
    if (name === 'order' || name === 'limit' || name === 'offset') return { kind: name, embeds };
    if (name === 'and' || name === 'or') {
      const negated = embeds.at(-1) === 'not';
      return { kind: name, negated, embeds: negated ? embeds.slice(0, -1) : embeds };
    }
  }
  return { kind: 'filter', field: { name, path }, embeds };
}
