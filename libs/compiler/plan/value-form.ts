import type { Payload } from '@rowgate/ast';
import type { DataType } from '@rowgate/catalog';
import type { ColumnType, Operand } from '@rowgate/operators';

/** How a value from a JSON document is written so that a type reads it: `["a"]` differs for `text[]` and `jsonb`. */
export type ValueForm =
  | { readonly kind: 'scalar' | 'json' | 'geometry' | 'range' }
  | { readonly kind: 'vector'; readonly dimensions?: number }
  /** A plugin reads the value, from JSON and from text alike. */
  | { readonly kind: 'operand'; readonly operator: string; readonly operand: Operand; readonly type: ColumnType }
  | { readonly kind: 'array'; readonly of: ValueForm }
  /** Text or JSON for the column or parameter `name`, whose dates must each have one reading. */
  | { readonly kind: 'dates'; readonly name: string; readonly of?: ValueForm }
  | DatedRows;

/** A body's JSON text, in which the same holds for the values under `keys`. */
export interface DatedRows {
  readonly kind: 'dated-rows';
  readonly keys: readonly string[];
  readonly shape: Payload['shape'];
  /** The key of each cell, when the rows are arrays. */
  readonly cells?: readonly string[];
}

export function formOf(type: DataType, dimensions?: number): ValueForm {
  if (type.vector) return { kind: 'vector', dimensions };
  if (type.element) return { kind: 'array', of: formOf(type.element) };
  if (type.base === 'json' || type.base === 'jsonb') return { kind: 'json' };
  if (type.base === 'geometry' || type.base === 'geography') return { kind: 'geometry' };
  return { kind: type.category === 'R' && !type.base.endsWith('multirange') ? 'range' : 'scalar' };
}
