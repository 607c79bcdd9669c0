import type { DataType } from '@rowgate/catalog';
import { typeSchema } from '../openapi/json-schema';
import { literal } from './syntax';

export const JSON_DECLARATION =
  'export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };';

export const JSON_OBJECT = '{ [key: string]: Json | undefined }';

interface Described {
  readonly type?: string;
  readonly enum?: readonly string[];
  readonly items?: Described;
}

function fromSchema({ type = 'Json', enum: labels, items }: Described): string {
  if (labels) return labels.map(literal).join(' | ');
  if (items) return items.enum ? `(${fromSchema(items)})[]` : `${fromSchema(items)}[]`;
  if (type === 'object') return JSON_OBJECT;
  return type === 'integer' ? 'number' : type;
}

/** What a value is once its JSON is parsed. It follows OpenAPI, so that the two cannot disagree. */
export function valueType(type: DataType, nullable = false): string {
  return fromSchema(typeSchema(type)) + (nullable ? ' | null' : '');
}
