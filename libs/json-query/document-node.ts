import { type Json, JsonNumber, type JsonValue } from '@rowgate/ast';
import { errors } from '@rowgate/errors';

export function childPath(path: string, step: string | number): string {
  return typeof step === 'string' && /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(step)
    ? `${path}.${step}`
    : `${path}[${JSON.stringify(step)}]`;
}

/** A value and its place in a document. Each reader gives the value in one form, or fails with that place. */
export class DocumentNode implements JsonValue {
  constructor(
    readonly json: Json,
    readonly path = '$',
  ) {}

  fail(problem: string): never {
    throw errors.invalidDocument(this.path, problem);
  }

  entries(): [string, DocumentNode][] {
    return [...this.members()].map(([key, json]) => [key, new DocumentNode(json, childPath(this.path, key))]);
  }

  /** Refuses other keys, because a misspelt one would be ignored without a word. */
  only(keys: readonly string[]): this {
    const unknown = this.entries().find(([key]) => !keys.includes(key));
    return unknown ? unknown[1].fail(`unknown field; expected one of ${keys.join(', ')}`) : this;
  }

  optional(key: string): DocumentNode | undefined {
    const json = this.members().get(key);
    return json === undefined ? undefined : new DocumentNode(json, childPath(this.path, key));
  }

  required(key: string): DocumentNode {
    return this.optional(key) ?? new DocumentNode(null, childPath(this.path, key)).fail('this field is required');
  }

  items(): DocumentNode[] {
    if (!Array.isArray(this.json)) return this.fail('expected an array');
    return this.json.map((json, index) => new DocumentNode(json, childPath(this.path, index)));
  }

  string(): string {
    return typeof this.json === 'string' ? this.json : this.fail('expected a string');
  }

  name(): string {
    return this.string() || this.fail('expected a name, not an empty string');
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
