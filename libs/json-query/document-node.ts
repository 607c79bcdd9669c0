import { type Json, JsonNumber, type JsonValue } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { childPath, MAX_ROW_KEYS } from '@rowgate/parsing';

/** A name is repeated wherever it is used, so a long one would multiply. */
const MAX_NAME_LENGTH = 4096;
/** As many as a table can have columns. */
const MAX_NAMES = 1600;

/** A value and its place in a document. Each reader gives the value in one form, or fails with that place. */
export class DocumentNode implements JsonValue {
  /** The place is a path, or a step from a parent, which becomes a path only if somebody asks. */
  constructor(
    readonly json: Json,
    private readonly step: string | number = '$',
    private readonly parent?: DocumentNode,
  ) {}

  get path(): string {
    return this.parent ? childPath(this.parent.path, this.step) : String(this.step);
  }

  fail(problem: string): never {
    throw errors.invalidDocument(this.path, problem);
  }

  entries(): [string, DocumentNode][] {
    const members = this.members();
    if (members.size > MAX_ROW_KEYS) this.refuse('keys in an object', MAX_ROW_KEYS);
    return [...members].map(([key, json]) => [this.short(key), new DocumentNode(json, key, this)]);
  }

  /** Refuses other keys, because a misspelt one would be ignored without a word. */
  only(keys: readonly string[]): this {
    for (const key of this.members().keys()) {
      if (!keys.includes(key)) this.required(this.short(key)).fail(`unknown field; expected one of ${keys.join(', ')}`);
    }
    return this;
  }

  optional(key: string): DocumentNode | undefined {
    const json = this.members().get(key);
    return json === undefined ? undefined : new DocumentNode(json, key, this);
  }

  required(key: string): DocumentNode {
    return this.optional(key) ?? new DocumentNode(null, key, this).fail('this field is required');
  }

  items(): DocumentNode[] {
    if (!Array.isArray(this.json)) return this.fail('expected an array');
    return this.json.map((json, index) => new DocumentNode(json, index, this));
  }

  string(): string {
    return typeof this.json === 'string' ? this.json : this.fail('expected a string');
  }

  name(): string {
    return this.short(this.string()) || this.fail('expected a name, not an empty string');
  }

  names(): string[] {
    const items = this.items();
    if (items.length > MAX_NAMES) this.refuse('names in a list', MAX_NAMES);
    return items.map((item) => item.name());
  }

  /** Refuses a name, path or header that this node gives, if it is too long. */
  short(text: string): string {
    return text.length > MAX_NAME_LENGTH ? this.refuse('characters in a name or path', MAX_NAME_LENGTH) : text;
  }

  /** Fails for passing a limit. */
  refuse(what: string, limit: number): never {
    throw errors.tooComplex(what, limit).with({ details: this.path });
  }

  boolean(): boolean {
    return typeof this.json === 'boolean' ? this.json : this.fail('expected true or false');
  }

  number(): number {
    const value = this.json instanceof JsonNumber ? Number(this.json.digits) : NaN;
    return Number.isFinite(value) ? value : this.fail('expected a number');
  }

  integer(min: number, max = Number.MAX_SAFE_INTEGER): number {
    const value = this.number();
    const fits = Number.isInteger(value) && value >= min && value <= max;
    return fits ? value : this.fail(`expected a whole number from ${min} to ${max}`);
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    return choices.find((choice) => choice === this.json) ?? this.fail(`expected one of ${choices.join(', ')}`);
  }

  members(): Map<string, Json> {
    return this.json instanceof Map ? this.json : this.fail('expected an object');
  }
}
