import type { Payload, Values } from '@rowgate/ast';
import type { BodyRows } from './rows';

export function toPayload(
  { json, shape, keys, textual }: BodyRows,
  values: Values,
  columns: readonly string[] | undefined,
  missingDefault = false,
): Payload {
  return { json: values.add(json), shape, columns: [...new Set(columns ?? keys)].sort(), missingDefault, textual };
}
