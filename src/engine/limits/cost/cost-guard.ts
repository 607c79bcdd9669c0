import { Injectable } from '@nestjs/common';
import type { Query, Selection } from '@rowgate/ast';
import { bindValues, type CompiledQuery } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { LRUCache } from 'lru-cache';
import { AppConfig } from '@platform/config';
import type { BatchedTransaction } from '@platform/database';
import type { Caller } from '@engine/caller';
import { readEstimate } from './estimate';

const MAX_SHAPES = 10_000;
const LIFETIME_MS = 60_000;
const OWN_EXPLAIN = /^explain \([^)]*\)/;

/** Asks the planner about a read in the caller's own transaction, and throws if it is too dear. */
export type CostCheck = (transaction: BatchedTransaction) => Promise<void>;

/** Every limit, and the magnitude of every offset, so that a small page vouches for no large or distant one. */
function extents({ limit, offset, items }: Selection, values: Query['values']): number[] {
  const valueOf = (slot: number | undefined): number => (slot === undefined ? NaN : Number(values[slot] ?? NaN));
  const inner = items.flatMap((item) => (item.kind === 'embed' ? extents(item.selection, values) : []));
  return [valueOf(limit), Math.ceil(Math.log2(valueOf(offset) + 1)), ...inner];
}

/** Refuses reads that PostgreSQL expects to be expensive. */
@Injectable()
export class CostGuard {
  /** Only passes are kept, so that one caller's wide filter does not get another's narrow one refused. */
  private readonly passed = new LRUCache<string, true>({ max: MAX_SHAPES, ttl: LIFETIME_MS });

  constructor(private readonly config: AppConfig) {}

  /** Undefined when there is nothing to ask. `rowCap` is the `maxRows` that the plan was made with. */
  checkFor(
    { operation, values }: Query,
    { compiled, name }: { readonly compiled: CompiledQuery; readonly name: string },
    { tenant: { settings }, access }: Caller,
    rowCap: number | null,
  ): CostCheck | undefined {
    const maxCost = settings.maxCost ?? this.config.maxCost ?? Infinity;
    const maxRows = settings.maxPlannedRows ?? this.config.maxPlannedRows ?? Infinity;
    if ((maxCost === Infinity && maxRows === Infinity) || !compiled.readOnly) return undefined;
    const { text, bindings } = compiled.statement;
    // A request for the plan runs nothing, unless it asks to analyze.
    if (OWN_EXPLAIN.exec(text)?.[0].includes('analyze') === false) return undefined;
    const shape = `${name} ${extents(operation.selection, values).join()}`;
    if (this.passed.get(shape)) return undefined;

    return async (transaction) => {
      const explain = `explain (format json) ${text.replace(OWN_EXPLAIN, '')}`;
      const [result] = await transaction.send([{ text: explain, values: bindValues(bindings, values, access) }]);
      const { cost, rows: fetched } = readEstimate(result?.[0]?.[0] ?? '');
      const rows = Math.min(fetched, rowCap ?? Infinity);
      const told = (figure: number): number | undefined => (compiled.estimatesReveal ? undefined : figure);
      if (cost > maxCost) throw errors.tooCostly('maxCost', told(cost), maxCost);
      if (rows > maxRows) throw errors.tooCostly('maxPlannedRows', told(rows), maxRows);
      this.passed.set(shape, true);
    };
  }
}
