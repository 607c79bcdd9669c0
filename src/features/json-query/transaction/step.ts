import type { Query } from '@rowgate/ast';
import {
  type DocumentNode,
  type DocumentOptions,
  fillRefs,
  type ParsedQuery,
  parseQuery,
  parseRefs,
  type Ref,
  RefSource,
} from '@rowgate/json-query';
import type { Outcome } from '../../../engine/query/outcome';
import type { PreparedQuery, QueryHooks } from '../../../engine/query/prepared-query';

/** How a request reads and plans its documents. */
export interface Planner {
  readonly options: DocumentOptions;
  prepare(parsed: ParsedQuery): PreparedQuery;
}

/** One operation of a transaction. It is planned at once, with its refs standing empty. */
export class Step {
  readonly refs: readonly Ref[];
  prepared: PreparedQuery;
  /** Its entry in `results`, once it has run. */
  result?: string;
  /** Once they have settled `prepared`. */
  hooks?: QueryHooks;
  private parsed: ParsedQuery;
  private source?: RefSource;

  constructor(
    readonly index: number,
    private readonly node: DocumentNode,
    private readonly planner: Planner,
  ) {
    this.refs = parseRefs(node, index);
    this.parsed = parseQuery(
      fillRefs(node, this.refs, () => null),
      planner.options,
    );
    this.prepared = this.prepare();
  }

  /** Makes it fetch what later operations read from it, which needs the right to read that. */
  serve([first, ...others]: readonly Ref[]): void {
    if (!first) return;
    const { content, explains } = this.prepared.compiled;
    if (explains) first.node.fail('that operation gives a plan, not a row');
    this.source = new RefSource(this.parsed.query.operation, [first, ...others], content === 'rows');
    this.prepared = this.prepare();
  }

  /** Takes the values of its refs. Its shape stays the same, and so does its plan. */
  fill(steps: readonly Step[]): void {
    if (this.refs.length === 0) return;
    const filled = fillRefs(this.node, this.refs, (ref) => steps[ref.operation]?.source?.read(ref) ?? null);
    this.parsed = parseQuery(filled, this.planner.options);
    this.prepared = this.prepare();
  }

  /** Lets a host's hooks reshape it, now that its refs have their values. */
  settle(): Promise<void> | undefined {
    const { hooks } = this.prepared;
    return hooks?.settle().then((settled) => {
      this.prepared = settled;
      this.hooks = hooks;
    });
  }

  record({ body, rows, total, affected, nextCursor }: Outcome): void {
    const { kind } = this.parsed.query.operation;
    const json = body?.toString() ?? 'null';
    const count = kind === 'read' || kind === 'call' ? (total ?? null) : affected;
    const cursor = nextCursor === undefined ? '' : `,"cursor":${JSON.stringify(nextCursor)}`;
    this.result = `{"data":${this.source?.take(json, rows) ?? json},"count":${String(count)}${cursor}}`;
  }

  private prepare(): PreparedQuery {
    const { parsed, source } = this;
    const query: Query = source ? { ...parsed.query, operation: source.operation } : parsed.query;
    return this.planner.prepare({ ...parsed, query });
  }
}
