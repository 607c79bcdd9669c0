import { readName } from './field';
import { Scanner } from './scanner';

/** Reads the column list of `columns` or `on_conflict`. */
export function parseNames(parameter: string, text: string): string[] {
  const scanner = new Scanner(parameter, text);
  const names = scanner.list(() => readName(scanner, 'a column'));
  scanner.end('a comma or the end');
  return names;
}
