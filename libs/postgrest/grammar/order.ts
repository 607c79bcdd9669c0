import type { OrderTerm } from '@rowgate/ast';
import { readFieldOrAggregate } from './aggregate';
import { readField } from './field';
import type { PluginParser } from './plugins';
import { Scanner } from './scanner';

function readTerm(scanner: Scanner, plugins?: PluginParser): OrderTerm {
  let field = readFieldOrAggregate(scanner);
  let embed: string | undefined;
  if (field.path.length === 0 && !field.aggregate && scanner.take('(')) {
    embed = field.name;
    field = readField(scanner);
    scanner.expect(')');
  }
  field = plugins?.withDistance(scanner, field) ?? field;

  const descending = scanner.take('.desc');
  if (!descending) scanner.take('.asc');
  const nulls = scanner.take('.nullsfirst') ? 'first' : scanner.take('.nullslast') ? 'last' : undefined;
  return { embed, field, descending, nulls };
}

/** Reads `column.desc.nullslast,embed(column),amount.sum().desc,name.trgm(text)`. */
export function parseOrder(parameter: string, text: string, plugins?: PluginParser): OrderTerm[] {
  const scanner = new Scanner(parameter, text);
  const terms = scanner.list(() => readTerm(scanner, plugins));
  scanner.end('".asc", ".desc", ".nullsfirst", ".nullslast", a comma or the end');
  return terms;
}
