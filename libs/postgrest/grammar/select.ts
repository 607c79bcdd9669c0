import type { AggregateItem, Embed, Field, FieldItem, SelectItem } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { readAggregateCall, readCast } from './aggregate';
import { readName, readPath } from './field';
import type { PluginParser } from './plugins';
import { Scanner } from './scanner';

const ALIAS_COLON = /:(?!:)/y;
const COUNT_ALL = /count\(\)/y;

/** Reads `select`: columns, `alias:column::type`, `column.sum()`, `embed!hint!inner(...)` and `...spread(...)`. */
export class SelectParser {
  private embeds = 0;

  constructor(
    private readonly maxEmbeds: number,
    private readonly plugins?: PluginParser,
  ) {}

  parse(text: string): SelectItem[] {
    const scanner = new Scanner('select', text);
    const items = scanner.list(() => this.item(scanner));
    scanner.endAfterGroup('a comma or the end');
    return items;
  }

  private item(scanner: Scanner): SelectItem {
    if (scanner.take('*')) return { kind: 'all' };
    const spread = scanner.take('...');

    let start = scanner.position;
    let alias: string | undefined;
    let name = readName(scanner, spread ? 'an embed' : 'a column, an embed or "*"');
    if (scanner.match(ALIAS_COLON)) {
      scanner.skipSpaces();
      start = scanner.position;
      alias = name;
      name = readName(scanner, 'a column or an embed');
    }

    if (name === 'count' && !spread) {
      const end = scanner.position;
      scanner.position = start;
      if (scanner.match(COUNT_ALL)) return { kind: 'aggregate', aggregate: 'count', alias, cast: readCast(scanner) };
      scanner.position = end;
    }
    if (spread || scanner.sees('(') || scanner.sees('!')) return this.embed(scanner, name, alias, spread);
    const stored: Field = { name, path: readPath(scanner) };
    const field = this.plugins?.withDistance(scanner, stored) ?? stored;
    return field.distance ? { kind: 'field', field, alias, cast: readCast(scanner) } : readValue(scanner, field, alias);
  }

  private embed(scanner: Scanner, target: string, alias: string | undefined, spread: boolean): Embed {
    if (++this.embeds > this.maxEmbeds) throw errors.tooComplex('embeds', this.maxEmbeds);
    let hint: string | undefined;
    let inner = false;
    while (scanner.take('!')) {
      const quoted = scanner.sees('"');
      const word = readName(scanner, '"inner", "left" or a hint');
      if (!quoted && (word === 'inner' || word === 'left')) inner = word === 'inner';
      else if (hint === undefined) hint = word;
      else scanner.fail('one hint at most');
    }

    scanner.expect('(');
    scanner.skipSpaces();
    const items = scanner.sees(')') ? [] : scanner.list(() => this.item(scanner));
    scanner.expect(')', 'a comma or ")"');
    return { kind: 'embed', target, alias, hint, inner, spread, selection: { items, where: [], order: [] } };
  }
}

function readValue(scanner: Scanner, field: Field, alias: string | undefined): FieldItem | AggregateItem {
  const cast = readCast(scanner);
  const aggregate = readAggregateCall(scanner);
  if (aggregate) return { kind: 'aggregate', aggregate, field, alias, inputCast: cast, cast: readCast(scanner) };
  return scanner.take('.')
    ? scanner.fail('sum(), avg(), min(), max() or count()')
    : { kind: 'field', field, alias, cast };
}
