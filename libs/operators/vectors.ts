interface Range {
  /** A number this small is stored as zero, and one this large cannot be stored. */
  readonly element: readonly [number, number];
  /** What the sum of the squares must lie between, in the precision that adds them up. */
  readonly squares: readonly [number, number];
}

const SINGLE_ELEMENT = [2 ** -150, 2 ** 128 - 2 ** 103] as const;
const SINGLE_SUM = [2 ** -126, 2 ** 127] as const;
const DOUBLE: Range = { element: [0, Infinity], squares: [2 ** -1022, 2 ** 1023] };

/** By a type's name. pgvector adds in single precision and says nothing when a sum leaves its range. */
const RANGES = new Map<string, Range>([
  ['vector', { element: SINGLE_ELEMENT, squares: SINGLE_SUM }],
  ['halfvec', { element: [2 ** -25, 65_520], squares: SINGLE_SUM }],
  ['_float4', { ...DOUBLE, element: SINGLE_ELEMENT }],
]);

const sumOfSquares = (numbers: readonly number[]): number => numbers.reduce((sum, number) => sum + number * number, 0);

/** Whether distances from this vector are finite in a column of this type. */
export function isMeasurable(numbers: readonly number[], type: string): boolean {
  const { element, squares } = RANGES.get(type) ?? DOUBLE;
  return numbers.every((number) => Math.abs(number) < element[1]) && sumOfSquares(numbers) < squares[1];
}

/** Whether a column of this type can tell the vector from one of zeros, as a cosine distance must. */
export function hasDirection(numbers: readonly number[], type: string): boolean {
  const { element, squares } = RANGES.get(type) ?? DOUBLE;
  return sumOfSquares(numbers.filter((number) => Math.abs(number) > element[0])) >= squares[0];
}
