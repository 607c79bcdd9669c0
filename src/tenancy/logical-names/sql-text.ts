import type { Node } from 'libpg-query';
import { escapeLiteral } from 'pg';
import type { SqlReader } from '@platform/database';

export interface Token {
  readonly index: number;
  /** These count characters. */
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** What it names, if it is an identifier or a keyword. */
  readonly name?: string;
  /** The same if it has no quotes, and otherwise its text. */
  readonly word: string;
  readonly isString: boolean;
}

const STRING = /^(?:(?:[ebnx]|u&)?'|\$(?!\d))/i;
const ESCAPE = /\\(?:([\da-f]{4})|\+([\da-f]{6}))/gi;

function nameOf(text: string): string | undefined {
  if (text.startsWith('"')) return text.slice(1, -1).replaceAll('""', '"');
  if (/^u&"/i.test(text)) {
    return nameOf(text.slice(2))?.replace(ESCAPE, (_, short?: string, long?: string) =>
      String.fromCodePoint(Math.min(parseInt(short ?? long ?? '', 16), 0x10ffff)),
    );
  }
  return /^[a-z_\u0080-\uffff]/i.test(text) ? text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : undefined;
}

const lineEnds = (text: string): number => text.split('\n').length - 1;

/** A text of SQL whose tokens can be replaced. All else stays as it was written, and each token on its line. */
export class SqlText {
  /** Without the comments. */
  readonly tokens: Token[] = [];
  private readonly byLocation = new Map<number, Token>();
  private readonly edits = new Map<number, { readonly last: Token; readonly text: string }>();

  /** `seen` is the text as it is scanned and parsed, with spaces over what is no SQL. Throws if it cannot be scanned. */
  constructor(
    private readonly reader: SqlReader,
    private readonly text: string,
    private readonly firstLine: number,
    private readonly seen = text,
  ) {
    const bytes = Buffer.from(seen);
    let [byte, end] = [0, 0];
    for (const scanned of reader.scan(seen)) {
      const start = end + bytes.toString('utf8', byte, scanned.start).length;
      const written = bytes.toString('utf8', scanned.start, scanned.end);
      [byte, end] = [scanned.end, start + written.length];
      if (/^(--|\/\*)/.test(written)) continue;
      const isString = STRING.test(written);
      const name = isString ? undefined : nameOf(written);
      const word = written.endsWith('"') ? written : (name ?? written);
      const token = { index: this.tokens.length, start, end, text: written, name, word, isString };
      this.tokens.push(token);
      this.byLocation.set(scanned.start, token);
    }
  }

  /** Undefined unless the text is one statement. */
  parse(): Node | undefined {
    const statements = this.reader.tryParse(this.seen);
    return statements?.length === 1 ? statements[0]?.stmt : undefined;
  }

  /** The token at a location of the parse tree, which leaves out a zero. */
  at(location = 0): Token | undefined {
    return this.byLocation.get(location);
  }

  wordAt(index: number): string {
    return this.tokens[index]?.word ?? '';
  }

  slice(first: Token, last: Token): string {
    return this.text.slice(first.start, last.end);
  }

  lineOf(token = this.tokens[0]): number {
    return this.firstLine + lineEnds(this.text.slice(0, token?.start ?? 0));
  }

  /** An edit that lies inside one that starts earlier has no effect. */
  replace(first: Token, text: string, last = first): void {
    const lost = lineEnds(this.slice(first, last)) - lineEnds(text);
    this.edits.set(first.index, { last, text: text + '\n'.repeat(Math.max(lost, 0)) });
  }

  /** Gives a string constant another value, in dollar quotes if it had them. */
  replaceString(token: Token, value: string): void {
    const tag = /^\$[^$]*\$/.exec(token.text)?.[0];
    const fits = tag !== undefined && (value + tag).indexOf(tag) === value.length;
    this.replace(token, fits ? tag + value + tag : escapeLiteral(value));
  }

  toString(): string {
    let [result, copied] = ['', 0];
    for (const { index, start } of this.tokens) {
      const edit = this.edits.get(index);
      if (!edit || start < copied) continue;
      result += this.text.slice(copied, start) + edit.text;
      copied = edit.last.end;
    }
    return result + this.text.slice(copied);
  }
}
