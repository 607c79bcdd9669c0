import { type Fragment, sql } from '../fragment';
import { plainJson, readNumber } from '../operands';
import { defineOperator, type OperandReader, type OperatorPlugin, type SqlContext } from '../plugin';
import { hasDirection, isMeasurable } from '../vectors';

const TYPES = ['vector', 'halfvec'];

function readNumbers(...[value, { type, refuse }]: Parameters<OperandReader>): number[] {
  const numbers = plainJson(value);
  if (!Array.isArray(numbers) || numbers.length === 0 || !numbers.every(Number.isFinite)) {
    return refuse('must be an array of numbers, such as [0.1,-2,3]');
  }
  if (type.modifier > 0 && numbers.length !== type.modifier) {
    return refuse(`must have ${type.modifier} numbers, as the column does, not ${numbers.length}`);
  }
  const vector = numbers as number[];
  return isMeasurable(vector, type.name) ? vector : refuse(`is out of range for distances of the type ${type.name}`);
}

const readVector: OperandReader = (value, context) => JSON.stringify(readNumbers(value, context));

const readDirection: OperandReader = (value, context) => {
  const numbers = readNumbers(value, context);
  if (hasDirection(numbers, context.type.name)) return JSON.stringify(numbers);
  return context.refuse('is all zeros, or too near them for its type, and so has no cosine distance');
};

const METRICS = [
  {
    names: { name: 'vec_l2', aliases: ['vec_l2_distance'] },
    measure: 'Euclidean distance',
    symbol: sql`<->`,
    read: readVector,
    threshold: '0.5',
  },
  {
    names: { name: 'vec_cos', aliases: ['vec_cosine', 'vec_cosine_distance'] },
    measure: 'cosine distance',
    symbol: sql`<=>`,
    read: readDirection,
    threshold: '0.5',
  },
  {
    names: { name: 'vec_ip', aliases: ['vec_inner_product'] },
    measure: 'negative inner product',
    symbol: sql`<#>`,
    read: readVector,
    threshold: '0',
  },
];

/** One pass of HNSW finds 40 rows. Iterative scans go on from there, but versions before 0.8 refuse the setting. */
const scanSettings = (version: string): Record<string, string> =>
  /^0\.[0-7]\./.test(version) ? {} : { 'hnsw.iterative_scan': 'strict_order' };

function distance(symbol: Fragment, { column, schema, operands, type }: SqlContext<'vector'>): Fragment {
  const typeName = type.name === 'halfvec' ? sql`halfvec` : sql`vector`;
  return sql`${column} operator(${schema}.${symbol}) ${operands.vector}::${schema}.${typeName}`;
}

export const PGVECTOR: OperatorPlugin = {
  name: 'pgvector',
  extension: 'vector',
  operators: METRICS.map(({ names, measure, symbol, read, threshold }) =>
    defineOperator({
      ...names,
      description: `has a ${measure} below the threshold`,
      types: TYPES,
      operands: [
        { name: 'vector', read },
        { name: 'threshold', read: readNumber, default: threshold },
      ],
      sql: (context) => sql`(${distance(symbol, context)}) < ${context.operands.threshold}::float8`,
    }),
  ),
  distances: METRICS.map(({ names, measure, symbol, read }) =>
    defineOperator({
      ...names,
      description: `the ${measure}`,
      types: TYPES,
      operands: [{ name: 'vector', read }],
      settings: scanSettings,
      sql: (context) => distance(symbol, context),
    }),
  ),
};
