import type { Field, JsonStep } from '@rowgate/ast';
import type { Scanner } from './scanner';

const BARE_NAME = /(?:[^\s,.:()!*"-]|-(?!>)| )+/y;
const BARE_KEY = /[^,.:()>"-](?:[^,.:()>-]|-(?!>))*/y;
const INDEX = /-?\d{1,9}(?=->|[,.:)]|\s*$)/y;
const NO_PATH: readonly JsonStep[] = [];

/** A name with reserved characters or outer spaces goes in double quotes. */
export function readName(scanner: Scanner, expected = 'a name'): string {
  const name = scanner.quoted() ?? scanner.match(BARE_NAME)?.trim();
  return name === undefined || name === '' ? scanner.fail(expected) : name;
}

function readKey(scanner: Scanner): string | number {
  const index = scanner.match(INDEX);
  if (index !== undefined) return Number(index);
  return scanner.quoted() ?? scanner.match(BARE_KEY)?.trim() ?? scanner.fail('a JSON key or an array index');
}

export function readPath(scanner: Scanner): readonly JsonStep[] {
  if (!scanner.sees('->')) return NO_PATH;
  const path: JsonStep[] = [];
  while (scanner.take('->')) {
    const asText = scanner.take('>');
    path.push({ key: readKey(scanner), asText });
  }
  return path;
}

/** `name`, or `name->key->>0`. */
export function readField(scanner: Scanner): Field {
  return { name: readName(scanner, 'a column'), path: readPath(scanner) };
}
