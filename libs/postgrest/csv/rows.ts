import { JoinedText } from '@rowgate/parsing';

/** Past this, the names that objects repeat would outweigh the largest usual body. */
const MAX_REPEATED_LENGTH = 16 * 1024 * 1024;

export interface CsvRows {
  readonly keys: readonly string[];
  /** An array of rows whose values are strings or null, for each column's input function to read. */
  readonly json: string;
  readonly count: number;
  /** The keys again, when the rows are arrays and not objects. */
  readonly cells?: readonly string[];
  readonly rowNumbers: readonly number[];
}

/** Writes the JSON as text, because an object would treat a column called `__proto__` specially. */
export class RowWriter {
  private readonly rows = new JoinedText();
  private readonly rowNumbers: number[] = [];
  /** Absent when the rows are written as arrays. */
  private readonly labels?: readonly string[];

  constructor(
    private readonly keys: readonly string[],
    expected: number,
    private readonly firstRowOnly: boolean,
  ) {
    const labels = keys.map((key) => `${JSON.stringify(key)}:`);
    if (firstRowOnly || labels.join('').length * expected <= MAX_REPEATED_LENGTH) this.labels = labels;
  }

  add(row: number, values: readonly (string | null)[]): void {
    const { labels, rows } = this;
    if (this.firstRowOnly && rows.count > 0) return;
    this.rowNumbers.push(row);
    rows.add(
      labels ? `{${labels.map((label, at) => label + JSON.stringify(values[at])).join()}}` : JSON.stringify(values),
    );
  }

  finish(): CsvRows {
    const { keys, rows, rowNumbers } = this;
    return { keys, json: rows.between('[', ']'), count: rows.count, cells: this.labels ? undefined : keys, rowNumbers };
  }
}
