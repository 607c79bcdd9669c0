import type { Payload, Values } from '@rowgate/ast';
import type { BodyRows } from './rows';

export function toPayload(
  { json, shape, keys, textual, cells }: BodyRows,
  values: Values,
  columns: readonly string[] | undefined,
  missingDefault = false,
): Payload {
  const written = [...new Set(columns ?? keys)].sort();
  return { json: values.add(json), shape, columns: written, missingDefault, textual, cells };
}
