import { type Json, jsonText } from '@rowgate/ast';
import { ApiError, errors } from '@rowgate/errors';
import { fromRow, type HookContext, toRow } from '@rowgate/hooks';
import { ANSWER_RULES, readTree } from '@rowgate/json-query';
import { JoinedText, JsonReader, pace, type Paced, Slice } from '@rowgate/parsing';
import type { Level, RowPlace } from './load-plan';
import type { Resources } from './resources';

type Members = Map<string, Json>;

function withoutNulls(json: Json): Json {
  if (Array.isArray(json)) return json.map(withoutNulls);
  if (!(json instanceof Map)) return json;
  return new Map([...json].filter(([, value]) => value !== null).map(([key, value]) => [key, withoutNulls(value)]));
}

/** The next item of the array that is open, or nothing at its end. */
function* nextItem(reader: JsonReader): Paced<Json | undefined> {
  return reader.next() ? yield* readTree(reader) : undefined;
}

/** Takes each row in an answer through its table's `afterLoad`. */
export class AfterLoad {
  private readonly slice = new Slice();

  constructor(
    private readonly resources: Resources,
    private readonly context: HookContext,
    /** What errors name. */
    private readonly table: string,
  ) {}

  /** Only one row of a list is in memory at a time. */
  async body(body: string, root: Level, stripNulls: boolean): Promise<string> {
    const present = async (json: Json): Promise<string> => {
      await this.visit(json, root);
      return jsonText(stripNulls ? withoutNulls(json) : json);
    };
    const reader = new JsonReader(body, ANSWER_RULES);
    if (reader.token !== 'array') return present(await this.read(readTree(reader)));
    const rows = new JoinedText();
    for (;;) {
      const row = await this.read(nextItem(reader));
      if (row === undefined) return rows.between('[', ']');
      rows.add(await present(row));
    }
  }

  private async read<Result>(reading: Paced<Result>): Promise<Result> {
    try {
      return await pace(reading, this.slice);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const hint = 'Give each selected field a name of its own.';
      throw errors.hookCannotSee(this.table, `this answer (${error.message})`, hint);
    }
  }

  private async visit(json: Json, level: Level): Promise<void> {
    if (Array.isArray(json)) for (const item of json) await this.visit(item, level);
    if (!(json instanceof Map)) return;
    for (const [name, inner] of level.embeds) await this.visit(this.member(json, name), inner);
    for (const place of level.rows) {
      const own = [...place.shown.keys(), ...place.hidden.keys()];
      const result = await this.transform(
        new Map(own.map((name) => [name, this.member(json, name)])),
        place,
        place.depth,
      );
      for (const name of own) if (!result.has(name)) json.delete(name);
      for (const [name, value] of result) if (place.shown.has(name) || !json.has(name)) json.set(name, value);
    }
  }

  /** PostgreSQL cuts a long name short, and the value under it would pass by the hook. */
  private member(object: Members, name: string): Json {
    const value = object.get(name);
    if (value !== undefined) return value;
    throw errors.hookCannotSee(this.table, `the name "${name}"`, 'Use an alias of at most 63 bytes.');
  }

  /** A to-many spread has an array for each column, so its rows are put together and taken apart again. */
  private async transform(members: Members, place: RowPlace, depth: number): Promise<Members> {
    if (depth === 0) return this.row(members, place);
    const [first] = members.values();
    if (!Array.isArray(first)) return this.nothing(members, place);
    const rows: Members[] = [];
    for (const index of first.keys()) {
      const cells = [...members].map(([name, all]) => [name, (all as Json[] | null)?.[index] ?? null] as const);
      rows.push(await this.transform(new Map(cells), place, depth - 1));
    }
    const names = new Set([...place.shown.keys(), ...rows.flatMap((row) => [...row.keys()])]);
    return new Map([...names].map((name) => [name, rows.map((row) => row.get(name) ?? null)]));
  }

  private async row(members: Members, place: RowPlace): Promise<Members> {
    if (this.slice.isOver) await this.slice.renew();
    const { table, shown, hidden, open, spread } = place;
    if (spread && [...members.values()].every((value) => value === null)) return this.nothing(members, place);
    const loaded = toRow([...shown, ...hidden].map(([name, column]) => [column, members.get(name) ?? null]));
    const given = await this.resources.get(table)?.hooks.afterLoad?.(loaded, this.context);
    const row = fromRow(given, `The afterLoad of "${table}"`);

    const result: Members = new Map(open ? row : []);
    for (const [name, column] of shown) {
      const value = row.get(column);
      if (value !== undefined) result.set(name, value);
    }
    return result;
  }

  private nothing(members: Members, { shown }: RowPlace): Members {
    return new Map([...members].filter(([name]) => shown.has(name)));
  }
}
