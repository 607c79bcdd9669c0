import { errors } from '@rowgate/errors';
import { MAX_ROW_DEPTH, MAX_ROW_KEYS } from './limits';
import { type Paced, STRIDE } from './pace';

/** `object` and `array` open one, and `close` closes the innermost. */
export type Token = 'object' | 'array' | 'close' | 'string' | 'number' | 'true' | 'false' | 'null';

/** An object's keys, each with the JSON text of its value. */
export type Members = Map<string, string>;

export interface JsonRules {
  /** How many objects and arrays may lie inside one another. */
  readonly depth: number;
  /** Refuses a repeated key and a string that PostgreSQL cannot store, and names the path of each fault. */
  readonly strict?: boolean;
}

/** For text that goes on to PostgreSQL as it was sent. */
const ROW_RULES: JsonRules = { depth: MAX_ROW_DEPTH };

const SPACES = /[ \t\r\n]+/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
/** Bounded, because millions of escapes would exhaust the stack of a regular expression. */
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string.
const CHARACTERS = /(?:[^"\\\x00-\x1f]+|\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})){1,1000}/y;
/** What PostgreSQL's text cannot hold: a zero character, or half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, COMMA, COLON] = [9, 10, 13, 32, 34, 44, 58];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const [LETTER_F, LETTER_N, LETTER_T] = [102, 110, 116];

export function childPath(path: string, step: string | number): string {
  return typeof step === 'string' && /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(step)
    ? `${path}.${step}`
    : `${path}[${JSON.stringify(step)}]`;
}

/** An object or array that is open. */
interface Level {
  readonly closer: number;
  /** The key or index of the value in hand. */
  step: string | number;
  count: number;
  keys?: Set<string>;
}

/**
 * Checks JSON a token at a time and builds nothing, so that work on a large text can be paused and needs little
 * memory. `JSON.parse` can do neither.
 */
export class JsonReader {
  token: Token = 'null';
  /** How many values it has met. */
  elements = 0;
  private start = 0;
  private position = 0;
  private pauseAt = STRIDE;
  private readonly levels: Level[] = [];

  /** It starts on the first token. `root` is the path of the text in its document. */
  constructor(
    private readonly text: string,
    private readonly rules = ROW_RULES,
    private readonly root = '$',
  ) {
    this.value();
  }

  /** The keys and indexes that lead to the value in hand. */
  get steps(): (string | number)[] {
    return this.levels.filter(({ count }) => count > 0).map(({ step }) => step);
  }

  get path(): string {
    return this.steps.reduce<string>(childPath, this.root);
  }

  /** The key of the value in hand, in the object around it. */
  get key(): string {
    return String(this.levels.at(this.opens ? -2 : -1)?.step);
  }

  get opens(): boolean {
    return this.token === 'object' || this.token === 'array';
  }

  /** The text of the token in hand. */
  get source(): string {
    return this.text.slice(this.start, this.position);
  }

  /** The value of the string in hand. */
  get string(): string {
    const inside = this.text.slice(this.start + 1, this.position - 1);
    return inside.includes('\\') ? (JSON.parse(this.source) as string) : inside;
  }

  /** True once for each stride of the text. */
  isDue(): boolean {
    if (this.position < this.pauseAt) return false;
    this.pauseAt = this.position + STRIDE;
    return true;
  }

  /** Moves to the next value in the innermost open object or array. False when that closes instead. */
  next(): boolean {
    const level = this.levels[this.levels.length - 1] ?? this.unexpected();
    const code = this.skipSpace();
    if (code === level.closer) {
      this.position++;
      this.levels.pop();
      this.token = 'close';
      this.refuseTrailingText();
      return false;
    }
    if (level.count > 0) this.expect(COMMA);
    level.step = level.count++;
    if (level.closer === CLOSE_OBJECT) this.readKey(level);
    this.value();
    return true;
  }

  /** Passes over the value in hand, and gives its text. */
  *skip(): Paced<string> {
    const { start, levels } = this;
    const outside = this.opens ? levels.length - 1 : levels.length;
    while (levels.length > outside) {
      this.next();
      if (this.isDue()) yield;
    }
    return this.text.slice(start, this.position);
  }

  /** Reads the object in hand. It keeps one key more than a row may have, for callers to tell that there were more. */
  *members(): Paced<Members> {
    const members: Members = new Map();
    while (this.next()) {
      const { key } = this;
      const value = this.opens ? yield* this.skip() : this.source;
      if (members.size <= MAX_ROW_KEYS) members.set(key, value);
      if (this.isDue()) yield;
    }
    return members;
  }

  /** Gives the text of each item of the array in hand. */
  *items(visit: (item: string) => void): Paced<void> {
    while (this.next()) {
      visit(this.opens ? yield* this.skip() : this.source);
      if (this.isDue()) yield;
    }
  }

  /** Visits each object of the array in hand, or else the object in hand. `refuse` hears of any other value. */
  *rows(
    visit: (row: Members, index: number) => Paced<void> | undefined,
    refuse: (index: number) => never,
  ): Paced<void> {
    const isList = this.token === 'array';
    for (let index = 0; isList ? this.next() : index === 0; index++) {
      if (this.token !== 'object') refuse(index);
      const work = visit(yield* this.members(), index);
      if (work) yield* work;
      if (this.isDue()) yield;
    }
  }

  fail(problem: string): never {
    throw errors.invalidDocument(this.path, problem);
  }

  private readKey(level: Level): void {
    if (this.skipSpace() !== QUOTE) this.unexpected();
    this.start = this.position;
    this.readString();
    const key = (level.step = this.string);
    if (this.rules.strict) {
      level.keys ??= new Set();
      // Keeping only the last would drop a filter without a word.
      if (level.keys.has(key)) this.fail('this key is given twice');
      level.keys.add(key);
    }
    this.expect(COLON);
  }

  private value(): void {
    const code = this.skipSpace();
    this.start = this.position;
    this.elements++;
    if (code === QUOTE) this.readString();
    else if (code === OPEN_OBJECT) this.open('object', CLOSE_OBJECT);
    else if (code === OPEN_ARRAY) this.open('array', CLOSE_ARRAY);
    else if (code === LETTER_T) this.readWord('true');
    else if (code === LETTER_F) this.readWord('false');
    else if (code === LETTER_N) this.readWord('null');
    else this.readNumber();
    this.refuseTrailingText();
  }

  private open(token: Token, closer: number): void {
    const { depth, strict } = this.rules;
    if (this.levels.length === depth) {
      if (strict) this.fail(`nested more than ${depth} levels deep`);
      throw errors.tooComplex('levels of JSON nesting', depth);
    }
    this.levels.push({ closer, step: 0, count: 0, keys: undefined });
    this.position++;
    this.token = token;
  }

  private readWord(word: Token): void {
    if (!this.text.startsWith(word, this.position)) this.unexpected();
    this.position += word.length;
    this.token = word;
  }

  private readNumber(): void {
    this.pass(NUMBER);
    this.token = 'number';
  }

  private readString(): void {
    this.position++;
    while (this.text.charCodeAt(this.position) !== QUOTE) this.pass(CHARACTERS);
    this.position++;
    this.token = 'string';
    if (this.rules.strict && this.source.includes('\\u') && UNSTORABLE.test(this.string)) {
      this.fail('a string cannot hold \\u0000 or half of a surrogate pair');
    }
  }

  private pass(pattern: RegExp): void {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) this.unexpected();
    this.position = pattern.lastIndex;
  }

  private skipSpace(): number {
    const code = this.text.charCodeAt(this.position);
    if (code !== SPACE && code !== LINE_FEED && code !== RETURN && code !== TAB) return code;
    // A run may be megabytes long, and a loop takes several times as long over it.
    this.pass(SPACES);
    return this.text.charCodeAt(this.position);
  }

  private expect(code: number): void {
    if (this.skipSpace() !== code) this.unexpected();
    this.position++;
  }

  private refuseTrailingText(): void {
    if (this.levels.length > 0) return;
    const { position } = this;
    if (position < this.text.length && !Number.isNaN(this.skipSpace())) this.unexpected();
    this.position = position;
  }

  private unexpected(): never {
    const { text, position } = this;
    if (position < text.length) throw errors.invalidJson(text.slice(position, position + 20), position);
    throw this.elements === 1 && this.start === position ? errors.emptyBody() : errors.unfinishedJson();
  }
}
