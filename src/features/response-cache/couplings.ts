import { inCatalogTransaction, type RunSql } from '@rowgate/catalog';
import type { Footprint } from '@rowgate/compiler';
import type { Tenant } from '@engine/caller';
import { type Coupling, COUPLINGS } from './couplings-query';

/** Some tables of a project. Null stands for all. */
export type Tables = readonly string[] | null;

export interface ReadReach {
  readonly tables: Tables;
  /** The tables whose rows the answer may show. */
  readonly shown: readonly string[];
  /** The answer may depend on any header or cookie. */
  readonly readsRequest: boolean;
}

/** Tables are known by name alone, so those of several schemas that share one count as one table. */
function merged(one: Coupling, other: Coupling | undefined): Coupling {
  if (!other) return one;
  return {
    ...one,
    parts: [...one.parts, ...other.parts],
    consults: [...one.consults, ...other.consults],
    readsAnything: one.readsAnything || other.readsAnything,
    writesAnything: one.writesAnything || other.writesAnything,
    readsRequest: one.readsRequest || other.readsRequest,
  };
}

/** Follows a statement's own tables to all that it may read or write. */
export class Couplings {
  private readonly byName: ReadonlyMap<string, Coupling>;
  private readonly reads = new WeakMap<Footprint, ReadReach>();
  private readonly anyReadsRequest: boolean;

  private constructor(rows: readonly Coupling[]) {
    const byName = new Map<string, Coupling>();
    for (const row of rows) byName.set(row.name, merged(row, byName.get(row.name)));
    this.byName = byName;
    this.anyReadsRequest = rows.some((row) => row.readsRequest || row.functionsReadRequest);
  }

  static async load({ pools, profiles, furtherPrefix }: Tenant): Promise<Couplings> {
    const client = await pools.introspection.connect();
    const run: RunSql = async (sql, parameters) => (await client.query<Coupling>(sql, parameters)).rows;
    try {
      const rows = await inCatalogTransaction(run, () => run(COUPLINGS, [[...profiles.values()], furtherPrefix]));
      client.release();
      return new Couplings(rows as Coupling[]);
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  readBy(footprint: Footprint): ReadReach {
    let reach = this.reads.get(footprint);
    if (!reach) this.reads.set(footprint, (reach = this.followRead(footprint)));
    return reach;
  }

  writtenBy(footprints: readonly Footprint[]): Tables {
    if (footprints.some(({ callsFunctions }) => callsFunctions)) return null;
    const written = footprints.flatMap(({ writes }) => writes);
    const tables = this.follow(written, ({ parts }) => parts);
    return this.mayBe('writesAnything', tables) ? null : tables;
  }

  private followRead({ reads, callsFunctions }: Footprint): ReadReach {
    const shown = this.follow(reads, ({ parts }) => parts);
    const tables = this.follow(reads, ({ parts, consults }) => [...parts, ...consults]);
    return callsFunctions || this.mayBe('readsAnything', tables)
      ? { tables: null, shown, readsRequest: this.anyReadsRequest }
      : { tables, shown, readsRequest: this.mayBe('readsRequest', tables) };
  }

  /** Of a table that is unknown, the worst is assumed. */
  private mayBe(fact: 'readsAnything' | 'writesAnything' | 'readsRequest', tables: readonly string[]): boolean {
    return tables.some((name) => this.byName.get(name)?.[fact] ?? true);
  }

  private follow(start: readonly string[], next: (coupling: Coupling) => readonly string[]): string[] {
    const found = new Set(start);
    for (const name of found) {
      const coupling = this.byName.get(name);
      for (const other of coupling ? next(coupling) : []) found.add(other);
    }
    return [...found];
  }
}
