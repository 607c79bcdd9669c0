import type { Attribute, DataType } from '@rowgate/catalog';
import type { JsonSchema } from './openapi-model';

interface TypeSchema {
  readonly type?: string;
  readonly format?: string;
  readonly enum?: readonly string[];
  readonly items?: JsonSchema;
}

const BUILT_IN = new Map<string, [schema: TypeSchema, sample: unknown]>([
  ['bool', [{ type: 'boolean' }, true]],
  ['int2', [{ type: 'integer', format: 'int16' }, 1]],
  ['int4', [{ type: 'integer', format: 'int32' }, 1]],
  ['int8', [{ type: 'integer', format: 'int64' }, 1]],
  ['float4', [{ type: 'number', format: 'float' }, 1.5]],
  ['float8', [{ type: 'number', format: 'double' }, 1.5]],
  ['numeric', [{ type: 'number' }, 1.5]],
  ['date', [{ type: 'string', format: 'date' }, '2025-12-31']],
  ['timestamptz', [{ type: 'string', format: 'date-time' }, '2025-12-31T09:30:00Z']],
  ['timestamp', [{ type: 'string', format: 'date-time-local' }, '2025-12-31T09:30:00']],
  ['time', [{ type: 'string', format: 'time-local' }, '09:30:00']],
  ['uuid', [{ type: 'string', format: 'uuid' }, '00000000-0000-4000-8000-000000000001']],
  ['json', [{}, {}]],
  ['jsonb', [{}, {}]],
  ['geometry', [{}, 'POINT(0 0)']],
]);

const VECTORS = new Set(['vector', 'halfvec']);

/** How PostgreSQL writes a value of this type in JSON. */
export function typeSchema(type: DataType, nullable = false): JsonSchema {
  const schema = bareSchema(type);
  if (!nullable || schema.type === undefined) return { ...schema };
  return { ...schema, type: [schema.type, 'null'], enum: schema.enum && [...schema.enum, null] };
}

function bareSchema(type: DataType): TypeSchema {
  if (type.toJson) return {};
  if (type.vector) return { type: 'array', items: { type: 'number' } };
  // PostgreSQL writes the vectors of an array as strings.
  if (type.element) return { type: 'array', items: typeSchema({ ...type.element, vector: undefined }) };
  if (type.enumLabels?.length) return { type: 'string', enum: type.enumLabels };
  if (type.category === 'C') return { type: 'object' };
  return BUILT_IN.get(type.base)?.[0] ?? { type: 'string' };
}

export function objectSchema(properties: (readonly [string, JsonSchema])[], required: string[] = []): JsonSchema {
  return { type: 'object', properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) };
}

export function arrayOf(items: JsonSchema): JsonSchema {
  return { type: 'array', items };
}

export function sampleObject(attributes: readonly (Attribute & { modifier?: number })[]): object {
  return Object.fromEntries(attributes.map(({ name, type, modifier = -1 }) => [name, sampleValue(type, modifier)]));
}

function sampleValue(type: DataType, modifier: number): unknown {
  if (type.element) return [sampleValue({ ...type.element, vector: undefined }, modifier)];
  if (type.category === 'U' && VECTORS.has(type.base)) {
    const numbers = Array<number>(Math.max(modifier, 1)).fill(0.5);
    return type.vector ? numbers : JSON.stringify(numbers);
  }
  return type.enumLabels?.[0] ?? BUILT_IN.get(type.base)?.[1] ?? (type.category === 'C' ? {} : 'text');
}
