import { type Json, JsonNumber } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { childPath, DocumentNode } from './document-node';

/** Keeps every recursion over a document far from the end of the stack. */
const MAX_DEPTH = 200;

/** What PostgreSQL's text cannot hold: a zero character, or half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** Walks text that is known to be valid JSON, so that commas and colons count as white space. */
class Reader {
  private readonly token = /[\s,:]*([[\]{}"]|[^\s,\]}]+)/y;
  private readonly steps: (string | number)[] = [];

  constructor(private readonly text: string) {}

  value(token = this.next()): Json {
    if (this.steps.length > MAX_DEPTH) this.fail(`nested more than ${MAX_DEPTH} levels deep`);
    if (token === '"') return this.string();
    if (token === '[') return this.array();
    if (token === '{') return this.object();
    const word = WORDS.get(token);
    return word === undefined ? new JsonNumber(token) : word;
  }

  private next(): string {
    return this.token.exec(this.text)?.[1] ?? '';
  }

  private string(): string {
    const start = this.token.lastIndex;
    let end = start;
    while (this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    this.token.lastIndex = end + 1;
    const value = JSON.parse(this.text.slice(start - 1, end + 1)) as string;
    return UNSTORABLE.test(value) ? this.fail('a string cannot hold \\u0000 or half of a surrogate pair') : value;
  }

  private array(): Json[] {
    const items: Json[] = [];
    for (let token = this.next(); token !== ']'; token = this.next()) {
      this.steps.push(items.length);
      items.push(this.value(token));
      this.steps.pop();
    }
    return items;
  }

  private object(): Map<string, Json> {
    const members = new Map<string, Json>();
    while (this.next() !== '}') {
      const key = this.string();
      this.steps.push(key);
      // Keeping only the last would drop a filter without a word.
      if (members.has(key)) this.fail('this key is given twice');
      members.set(key, this.value());
      this.steps.pop();
    }
    return members;
  }

  private fail(problem: string): never {
    throw errors.invalidDocument(this.steps.reduce<string>(childPath, '$'), problem);
  }
}

/** Parses JSON without loss: numbers keep their digits, and keys their order. */
export function parseDocument(text: string): DocumentNode {
  try {
    JSON.parse(text);
  } catch (error) {
    throw errors.invalidBody(`The body is not valid JSON: ${(error as SyntaxError).message}`);
  }
  return new DocumentNode(new Reader(text).value());
}
