import type { Operation, Query } from '@rowgate/ast';
import {
  checkRowKeys,
  type DocumentNode,
  type DocumentOptions,
  fillRefs,
  type ParsedQuery,
  parseQuery,
  parseRefs,
  type Ref,
  RefSource,
} from '@rowgate/json-query';
import type { Paced } from '@rowgate/parsing';
import { concatInTurns } from '@platform/memory';
import type { Outcome, PreparedQuery, Reshaping } from '@engine/query';

/** How a request reads and plans its documents. */
export interface DocumentReader {
  readonly options: DocumentOptions;
  prepare(query: Query): PreparedQuery;
}

type Piece = string | Buffer;

/** An operation's `{data, count, cursor}`. Large data stays the bytes that PostgreSQL sent. */
function resultPieces({ kind }: Operation, { total, affected, nextCursor }: Outcome, data: Piece): Piece[] {
  const count = kind === 'read' || kind === 'call' ? (total ?? null) : affected;
  const cursor = nextCursor === undefined ? '' : `,"cursor":${JSON.stringify(nextCursor)}`;
  return ['{"data":', data, `,"count":${String(count)}${cursor}}`];
}

export const resultJson = (operation: Operation, outcome: Outcome, data: string): string =>
  resultPieces(operation, outcome, data).join('');

/** The answer of a transaction whose steps have all run. */
export function resultsJson(steps: readonly Step[]): string | Promise<Buffer> {
  const pieces = [
    '{"results":[',
    ...steps.flatMap(({ index, result }) => (index > 0 ? [',', ...result] : result)),
    ']}',
  ];
  if (pieces.every((piece) => typeof piece === 'string')) return pieces.join('');
  return concatInTurns(pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)));
}

/** One operation of a transaction. It is planned at once, with its refs standing empty. */
export class Step {
  prepared: PreparedQuery;
  /** Its entry in `results`, once it has run. */
  result: readonly Piece[] = [];
  /** Once it has settled `prepared`. */
  reshaping?: Reshaping;
  private source?: RefSource;

  private constructor(
    readonly index: number,
    private readonly node: DocumentNode,
    private readonly reader: DocumentReader,
    readonly refs: readonly Ref[],
    private parsed: ParsedQuery,
  ) {
    this.prepared = this.prepare();
  }

  static *plan(index: number, node: DocumentNode, reader: DocumentReader): Paced<Step> {
    const refs = parseRefs(node, index);
    const parsed = yield* parseQuery(
      fillRefs(node, refs, () => null),
      reader.options,
    );
    const step = new Step(index, node, reader, refs, parsed);
    // A ref gives every row the same value, so it cannot tell two keys apart.
    if (parsed.keyedRows) yield* checkRowKeys(parsed.keyedRows, step.prepared.compiled.primaryKey);
    return step;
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
  *fill(steps: readonly Step[]): Paced<void> {
    const filled = fillRefs(this.node, this.refs, (ref) => steps[ref.operation]?.source?.read(ref) ?? null);
    this.parsed = yield* parseQuery(filled, this.reader.options);
    this.prepared = this.prepare();
  }

  /** Lets a feature reshape it, now that its refs have their values. */
  settle(): Promise<void> | undefined {
    const { reshaping } = this.prepared;
    return reshaping?.settle().then((settled) => {
      this.prepared = settled;
      this.reshaping = reshaping;
    });
  }

  record(outcome: Outcome): void {
    const json = outcome.body ?? 'null';
    const data = this.source?.take(json.toString(), outcome.rows) ?? json;
    this.result = resultPieces(this.parsed.query.operation, outcome, data);
  }

  private prepare(): PreparedQuery {
    const { parsed, source } = this;
    const query: Query = source ? { ...parsed.query, operation: source.operation } : parsed.query;
    return this.reader.prepare(query);
  }
}
