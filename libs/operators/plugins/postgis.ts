import { type Fragment, integer, sql } from '../fragment';
import { readNumber } from '../operands';
import { defineOperator, type OperandReader, type OperatorDefinition, type OperatorPlugin } from '../plugin';
import type { SqlContext } from '../plugin';
import { readGeometry, sridOf } from './geometry';

type Context = SqlContext<'geometry'>;

const TYPES = ['geometry', 'geography'];
const GEOMETRY = { name: 'geometry', aliases: ['from'], read: readGeometry } as const;

const readRadius: OperandReader = (value, context) => {
  const text = readNumber(value, context);
  return Number(text) >= 0 ? text : context.refuse('must not be negative');
};

/** The operand is brought to the column's type and system, never the other way, so that the column's index serves. */
function shape({ operands, schema, type }: Context): Fragment {
  const given = sql`${operands.geometry}::${schema}.geometry`;
  const srid = sridOf(type);
  const placed = srid === 0 ? given : sql`${schema}.st_transform(${given}, ${integer(srid)})`;
  return type.name === 'geography' ? sql`${placed}::${schema}.geography` : placed;
}

function spatial(
  names: Pick<OperatorDefinition, 'name' | 'aliases'>,
  description: string,
  write: (context: Context) => Fragment,
): OperatorDefinition {
  return defineOperator({ ...names, description, types: TYPES, operands: [GEOMETRY], sql: write });
}

/** Geography has no `st_contains` or `st_within`. Their counterparts count the boundary as inside. */
function relation(ofGeometry: Fragment, ofGeography: Fragment): (context: Context) => Fragment {
  return (context) => {
    const test = context.type.name === 'geography' ? ofGeography : ofGeometry;
    return sql`${context.schema}.${test}(${context.column}, ${shape(context)})`;
  };
}

function infix(symbol: Fragment): (context: Context) => Fragment {
  return (context) => sql`${context.column} operator(${context.schema}.${symbol}) ${shape(context)}`;
}

export const POSTGIS: OperatorPlugin = {
  name: 'PostGIS',
  extension: 'postgis',
  operators: [
    spatial({ name: 'st_contains' }, 'contains the geometry', relation(sql`st_contains`, sql`st_covers`)),
    spatial({ name: 'st_within' }, 'lies within the geometry', relation(sql`st_within`, sql`st_coveredby`)),
    spatial({ name: 'st_intersects' }, 'meets the geometry', relation(sql`st_intersects`, sql`st_intersects`)),
    spatial(
      { name: 'bbox', aliases: ['bbox_intersects', 'st_intersects_bbox'] },
      "has a bounding box that meets the geometry's",
      infix(sql`&&`),
    ),
    defineOperator({
      name: 'st_dwithin',
      aliases: ['st_d_within'],
      description: "is within the distance, in metres for geography and in the SRID's units for geometry",
      types: TYPES,
      operands: [GEOMETRY, { name: 'distance', read: readRadius }],
      sql: (context) =>
        sql`${context.schema}.st_dwithin(${context.column}, ${shape(context)}, ${context.operands.distance}::float8)`,
    }),
  ],
  distances: [spatial({ name: 'st_distance' }, 'the distance to the geometry', infix(sql`<->`))],
};
