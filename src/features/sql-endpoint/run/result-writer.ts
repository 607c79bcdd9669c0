import type { TextRow } from '@platform/database';

const CHUNK_LENGTH = 64 * 1024;

/** A repeated name gets the first of `_2`, `_3` and so on that no other column has. */
function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set<string>();
  return names.map((name) => {
    let distinct = name;
    if (seen.has(name)) for (let count = 2; taken.has(distinct); count++) distinct = `${name}_${count}`;
    seen.add(name);
    taken.add(distinct);
    return distinct;
  });
}

/** Assembles the answer from values that are JSON already. Rows become bytes early: many short strings cost more. */
export class ResultWriter {
  private readonly keys: readonly string[];
  private readonly chunks: Buffer[] = [];
  private pending = '';
  private separator = '';
  size = 0;

  constructor(names: readonly string[]) {
    this.keys = distinctNames(names).map((name) => JSON.stringify(name));
    this.write(`{"columns":[${this.keys.join()}],"rows":[`);
  }

  add(row: TextRow): void {
    this.write(`${this.separator}{${this.keys.map((key, index) => `${key}:${row[index] ?? 'null'}`).join()}}`);
    this.separator = ',';
  }

  finish(affectedRows: string | null): Buffer {
    this.write(`],"affected_rows":${affectedRows ?? 'null'}}`);
    return Buffer.concat([...this.chunks, Buffer.from(this.pending)]);
  }

  private write(text: string): void {
    this.size += Buffer.byteLength(text);
    this.pending += text;
    if (this.pending.length < CHUNK_LENGTH) return;
    this.chunks.push(Buffer.from(this.pending));
    this.pending = '';
  }
}
