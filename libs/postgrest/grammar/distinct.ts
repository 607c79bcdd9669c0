import type { Selection } from '@rowgate/ast';
import { readField } from './field';
import { Scanner } from './scanner';

/** Reads `true`, `false` or `column,data->>key`. */
export function parseDistinct(parameter: string, text: string): Selection['distinct'] {
  if (text === 'true' || text === 'false') return text === 'true' || undefined;
  const scanner = new Scanner(parameter, text);
  const fields = scanner.list(() => readField(scanner));
  scanner.end('a comma or the end');
  return fields;
}
