import { type Metric, METRICS, type QueryLimits, type Selection, type Value, Values } from '@rowgate/ast';
import { type DocumentNode, fieldOperators, ParseContext, parseSelection } from '@rowgate/json-query';
import { hasDirection, isMeasurable, type OperatorRegistry } from '@rowgate/operators';
import { DEFAULT_LIMIT, MAX_DIMENSIONS, MAX_EF_SEARCH, SearchBody } from './search-body';

export const DISTANCE = '_distance';

const FIELDS = Object.keys(SearchBody.shape);

export interface Search {
  readonly table: string;
  readonly column: string;
  readonly vector: DocumentNode;
  readonly numbers: readonly number[];
  readonly metric: Metric;
  readonly limit: number;
  readonly threshold?: number;
  readonly efSearch?: number;
  /** What the caller selects and filters by, and the values of that. */
  readonly selection: Selection;
  readonly values: readonly Value[];
}

function readNumbers(vector: DocumentNode): number[] {
  const numbers = vector.items().map((item) => item.number());
  if (numbers.length === 0 || numbers.length > MAX_DIMENSIONS) vector.fail(`expected 1 to ${MAX_DIMENSIONS} numbers`);
  return numbers;
}

/** Refuses a vector that would have no distance to any row, once it has the precision of the column's type. */
export function checkVector({ vector, numbers, metric }: Search, type: string): void {
  if (!isMeasurable(numbers, type)) vector.fail("the numbers are out of range for distances in the column's type");
  if (metric === 'cosine' && !hasDirection(numbers, type)) {
    vector.fail(
      "a vector of zeros, or too near them for the column's type, has no direction, and so no cosine distance",
    );
  }
}

function checkItems({ items }: Selection, body: DocumentNode): void {
  for (const item of items) {
    if (item.kind === 'aggregate') body.required('select').fail('a search answers with rows, so it takes no aggregate');
    if (item.kind !== 'all' && (item.alias ?? (item.kind === 'field' && item.field.name)) === DISTANCE) {
      body.required('select').fail(`every row has ${DISTANCE} already; leave it out`);
    }
  }
}

export function parseSearch(body: DocumentNode, limits: QueryLimits, operators: OperatorRegistry): Search {
  const table = body.only(FIELDS).required('table').name();
  const column = body.required('column').name();
  const vector = body.required('vector');
  const metric = body.optional('metric')?.oneOf(METRICS) ?? 'cosine';
  const limit = body.optional('limit')?.integer(1) ?? DEFAULT_LIMIT;
  const context = new ParseContext(limits, new Values(), fieldOperators(operators));
  const selection = parseSelection(context, body);
  checkItems(selection, body);
  return {
    table,
    column,
    vector,
    numbers: readNumbers(vector),
    metric,
    limit,
    threshold: body.optional('threshold')?.number(),
    efSearch: body.optional('efSearch')?.integer(1, MAX_EF_SEARCH),
    selection,
    values: context.values.list,
  };
}
