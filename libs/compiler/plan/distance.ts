import type { Distance } from '@rowgate/ast';
import type { DataType } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { Expression } from './plan';
import { formOf } from './value-form';

const FLOAT_ARRAYS = new Set(['_float4', '_float8']);

export const DISTANCE_TYPE: DataType = {
  schema: 'pg_catalog',
  name: 'float8',
  sql: 'double precision',
  base: 'float8',
  category: 'N',
};

/** The distance between a value of `type`, which the field `name` holds, and a bound one. */
export function planDistance(
  name: string,
  { value, type, dimensions }: { value: Expression; type?: DataType; dimensions?: number },
  distance: Distance,
): Expression {
  if (!type || !(type.vector ?? FLOAT_ARRAYS.has(type.base))) throw errors.notAVector(name, type?.name ?? 'json');
  return {
    ...distance,
    kind: 'distance',
    of: value,
    type: type.vector ?? { schema: 'pg_catalog', name: type.base },
    native: type.vector !== undefined,
    form: formOf(type, dimensions),
  };
}
