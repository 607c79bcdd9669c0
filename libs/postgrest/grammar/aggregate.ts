import type { Aggregate, Field } from '@rowgate/ast';
import { readField, readName } from './field';
import type { Scanner } from './scanner';

const AGGREGATE_CALL = /\.(?:sum|avg|min|max|count)\(\)/y;

/** Reads `.sum()` and its kin, if one comes next. */
export function readAggregateCall(scanner: Scanner): Aggregate | undefined {
  return scanner.match(AGGREGATE_CALL)?.slice(1, -2) as Aggregate | undefined;
}

export function readCast(scanner: Scanner): string | undefined {
  return scanner.take('::') ? readName(scanner, 'a type') : undefined;
}

/** A field, `count()`, `amount.sum()` or `data->>price::numeric.sum()`. */
export function readFieldOrAggregate(scanner: Scanner): Field {
  if (scanner.take('count()')) return { name: 'count', path: [], aggregate: { name: 'count', ofRows: true } };
  const field = readField(scanner);
  const beforeCast = scanner.position;
  const inputCast = readCast(scanner);
  const name = readAggregateCall(scanner);
  if (name) return { ...field, aggregate: { name, inputCast } };
  scanner.position = beforeCast;
  return field;
}
