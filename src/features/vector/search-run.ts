import type { Query } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { BatchedTransaction } from '@platform/database';
import type { Outcome, PreparedQuery } from '@engine/query';
import { indexSettings } from './index-settings';
import { DISTANCE } from './search';
import type { SearchQueries } from './search-queries';

interface ProbeRow {
  readonly [DISTANCE]: number | null;
  readonly sample?: unknown;
}

/** One search inside its transaction. */
export class SearchRun {
  constructor(
    private readonly queries: SearchQueries,
    private readonly prepare: (query: Query) => PreparedQuery,
    private readonly transaction: BatchedTransaction,
  ) {}

  /**
   * An index gives up without a word when a filter rejects most of what it finds. Only an exact scan tells that from
   * there being no more rows, so an answer of fewer than `wanted` rows is never trusted.
   */
  async byIndex(first: PreparedQuery, wanted: number): Promise<Outcome> {
    const { threshold, efSearch } = this.queries.search;
    await this.transaction.send([indexSettings(wanted, efSearch)]);
    if (first.compiled.explains) return first.run(this.transaction);

    const expected = threshold === undefined ? wanted : await this.countWithin(threshold, wanted);
    if (expected !== undefined) {
      const query = expected === wanted ? first : this.prepare(this.queries.rows(false, expected));
      const outcome = await query.run(this.transaction);
      if (outcome.rows >= expected) return outcome;
    }
    return this.prepare(this.queries.rows(true)).run(this.transaction);
  }

  /** An array column declares no length, so a vector of the wrong one shows only as no row having a distance. */
  async overArrays(first: PreparedQuery): Promise<Outcome> {
    const outcome = await first.run(this.transaction);
    if (outcome.rows > 0 || first.compiled.explains) return outcome;
    const [row] = await this.probe(this.queries.sample());
    const { vector, numbers } = this.queries.search;
    const length = row?.[DISTANCE] === null && Array.isArray(row.sample) ? row.sample.length : 0;
    if (length > 0 && length !== numbers.length) throw errors.wrongDimensions(vector.path, length, numbers.length);
    return outcome;
  }

  /**
   * How many of the nearest rows pass the threshold, unless the index came up short. Asked for more than that, it would
   * go on through ever farther rows, and every such search would end in an exact scan.
   */
  private async countWithin(threshold: number, wanted: number): Promise<number | undefined> {
    const rows = await this.probe(this.queries.distances(wanted));
    const within = rows.filter((row) => (row[DISTANCE] ?? Infinity) <= threshold).length;
    return within < rows.length || within === wanted ? within : undefined;
  }

  private async probe(query: Query): Promise<ProbeRow[]> {
    const { body } = await this.prepare(query).run(this.transaction);
    return JSON.parse(String(body)) as ProbeRow[];
  }
}
