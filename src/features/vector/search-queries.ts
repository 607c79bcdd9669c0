import { type Answer, type Condition, type Field, type Query, type SelectItem, Values } from '@rowgate/ast';
import { DISTANCE, type Search } from './search';

/** A distance that is null or NaN is not within this either, so rows without one are left out, as an index leaves them. */
const ANY_DISTANCE = Number.MAX_VALUE;

const PLAIN_JSON: Answer = { formats: [{ kind: 'array', stripNulls: false }], content: 'rows' };

interface Variant {
  readonly exact: boolean;
  readonly limit: number;
  /** Null keeps the rows that have no distance, which sort last. */
  readonly within: number | null;
  readonly items: readonly SelectItem[];
  readonly answer: Answer;
}

/** The reads that a search is made of. Each is an ordinary query, ordered by a distance. */
export class SearchQueries {
  constructor(
    readonly search: Search,
    private readonly schema: string,
    private readonly answer: Answer,
  ) {}

  /** The answer itself. */
  rows(exact: boolean, limit = this.search.limit): Query {
    const { threshold = ANY_DISTANCE, selection } = this.search;
    return this.query({ exact, limit, within: threshold, items: selection.items, answer: this.answer });
  }

  /** The distances of the nearest rows, whatever the threshold. */
  distances(limit: number): Query {
    return this.query({ exact: false, limit, within: ANY_DISTANCE, items: this.filteringItems(), answer: PLAIN_JSON });
  }

  /** The nearest row, or failing that any row with a vector, with that vector as `sample`. */
  sample(): Query {
    const sample: SelectItem = { kind: 'field', field: { name: this.search.column, path: [] }, alias: 'sample' };
    const items = [...this.filteringItems(), sample];
    return this.query({ exact: true, limit: 1, within: null, items, answer: PLAIN_JSON });
  }

  private filteringItems(): SelectItem[] {
    return this.search.selection.items.filter((item) => item.kind === 'embed' && item.inner);
  }

  private query({ exact, limit, within, items, answer }: Variant): Query {
    const { table, column, vector, metric, selection } = this.search;
    const values = new Values(this.search.values);
    const stored: Field = { name: column, path: [] };
    const field: Field = { ...stored, distance: { metric, to: values.add(vector), exact } };
    const near: Condition =
      within === null
        ? { kind: 'not', condition: { kind: 'is', field: stored, truth: 'null' } }
        : { kind: 'compare', field, operator: 'lte', value: values.add(String(within)) };
    const nearest = {
      items: [...items, { kind: 'field', field, alias: DISTANCE } as const],
      where: [...selection.where, near],
      order: [{ field, descending: false }],
      limit: values.add(String(limit)),
    };
    const operation = { kind: 'read', schema: this.schema, name: table, selection: nearest, answer } as const;
    return { operation, values: values.list, options: {} };
  }
}
