import { errors } from '@rowgate/errors';

const SPACES = /[ \t\r\n]*/y;
const QUOTED = /"(?:[^"\\]|\\.)*"/sy;
const ONLY_PUNCTUATION = /[\s'")]*$/y;

/** A cursor over one parameter's text. Patterns given to it must be sticky. */
export class Scanner {
  position = 0;

  constructor(
    private readonly parameter: string,
    private readonly text: string,
  ) {}

  get done(): boolean {
    return this.position >= this.text.length;
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.position);
  }

  take(token: string): boolean {
    if (!this.sees(token)) return false;
    this.position += token.length;
    return true;
  }

  expect(token: string, expected = `"${token}"`): void {
    if (!this.take(token)) this.fail(expected);
  }

  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return undefined;
    const matched = this.text.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    return matched;
  }

  /** Text in double quotes, where a backslash protects the next character. */
  quoted(): string | undefined {
    return this.sees('"') ? this.match(QUOTED)?.slice(1, -1).replace(/\\(.)/gs, '$1') : undefined;
  }

  skipSpaces(): void {
    this.match(SPACES);
  }

  /** What has been read from an earlier position on. */
  since(start: number): string {
    return this.text.slice(start, this.position);
  }

  rest(): string {
    const rest = this.text.slice(this.position);
    this.position = this.text.length;
    return rest;
  }

  /** One or more items with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    do {
      this.skipSpaces();
      items.push(item());
      this.skipSpaces();
    } while (this.take(','));
    return items;
  }

  end(expected = 'the end'): void {
    if (!this.done) this.fail(expected);
  }

  /** PostgREST ignores what follows a last closing parenthesis. We do too, when it cannot have meant anything. */
  endAfterGroup(expected: string): void {
    if (this.text.slice(0, this.position).trimEnd().endsWith(')')) this.match(ONLY_PUNCTUATION);
    this.end(expected);
  }

  fail(expected: string): never {
    throw errors.syntax(this.parameter, this.text, this.position, expected);
  }
}
