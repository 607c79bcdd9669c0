import type { Condition, Field, Values } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { operandsByName, type OperatorDefinition, type OperatorRegistry, plainJson } from '@rowgate/operators';
import { withDefaults } from '@rowgate/operators';
import { Scanner } from './scanner';

const NAME = /[a-z][a-z0-9_]*(?=[.(])/y;
const DISTANCE_START = /\.[a-z][a-z0-9_]*\(/y;
const FILTER_START = /^(?:not\.)?([a-z][a-z0-9_]*)(?:\([^)]*\))?\./;
const PLAIN_TEXT = /[^,()[\]{}"]*/y;
const OPENING = /[([{]/y;
const INNER_SIGN = /[,)\]}]/y;

/** A value in quotes, or up to a comma or ")" outside all brackets, so that WKT, JSON and vectors need no quotes. */
function readBalanced(scanner: Scanner): string {
  const quoted = scanner.quoted();
  if (quoted !== undefined) return quoted;
  const start = scanner.position;
  for (let depth = 0; ;) {
    scanner.match(PLAIN_TEXT);
    if (depth === 0 && (scanner.done || scanner.sees(',') || scanner.sees(')'))) return scanner.since(start);
    if (scanner.match(OPENING)) depth++;
    else if (scanner.quoted() === undefined) {
      const sign = depth > 0 ? scanner.match(INNER_SIGN) : undefined;
      if (sign === undefined) scanner.fail('brackets and quotes in pairs, or the whole value in double quotes');
      if (sign !== ',') depth--;
    }
  }
}

/** The operands, if the text is a JSON object of them by name. */
function namedOperands(definition: OperatorDefinition, text: string): (string | undefined)[] | undefined {
  const object = definition.operands.length > 1 && text.startsWith('{') ? plainJson(text) : undefined;
  if (typeof object !== 'object' || object === null) return undefined;
  const members = Object.entries(object).map(([key, value]: [string, unknown]) => {
    if (typeof value === 'string') return [key, value] as const;
    try {
      return [key, JSON.stringify(value)] as const;
    } catch {
      throw errors.invalidOperand(definition.name, key, 'is nested too deeply');
    }
  });
  return operandsByName(definition, new Map(members));
}

/** Reads what an application's plugins add to the grammar. */
export class PluginParser {
  constructor(
    private readonly values: Values,
    private readonly registry?: OperatorRegistry,
  ) {}

  get operatorNames(): string[] {
    return this.registry?.operatorNames ?? [];
  }

  looksLikeFilter(value: string): boolean {
    return this.registry?.operators.has(FILTER_START.exec(value)?.[1] ?? '') ?? false;
  }

  /** A parameter's whole value, if it begins with a plugin's operator. */
  parseTest(parameter: string, field: Field, text: string): Condition | undefined {
    return this.looksLikeFilter(text) ? this.test(new Scanner(parameter, text), field, false) : undefined;
  }

  /** Reads `name.value` or `name(second,third).value`, if a plugin has that name. In a tree the value is `nested`. */
  test(scanner: Scanner, field: Field, nested: boolean): Condition | undefined {
    const start = scanner.position;
    const definition = this.registry?.operators.get(scanner.match(NAME) ?? '')?.definition;
    if (!definition) {
      scanner.position = start;
      return undefined;
    }

    const others: string[] = [];
    if (definition.operands.length > 1 && scanner.take('(')) {
      do others.push(readBalanced(scanner));
      while (others.length < definition.operands.length - 1 && scanner.take(','));
      scanner.expect(')');
    }
    scanner.expect('.');
    const first = nested ? readBalanced(scanner) : scanner.rest();
    const given = (others.length === 0 ? namedOperands(definition, first) : undefined) ?? [first, ...others];
    const operands = withDefaults(definition, given).map((operand) => this.values.add(operand));
    return { kind: 'plugin', field, operator: definition.name, operands };
  }

  /** Reads `.name(value)` after a field, if a plugin has a distance of that name. */
  withDistance(scanner: Scanner, field: Field): Field {
    const start = scanner.position;
    const name = field.aggregate ? undefined : scanner.match(DISTANCE_START)?.slice(1, -1);
    if (name === undefined || !this.registry?.distances.has(name)) {
      scanner.position = start;
      return field;
    }
    const to = this.values.add(readBalanced(scanner));
    scanner.expect(')', '")" (a value with a comma goes in double quotes)');
    return { ...field, distance: { plugin: name, to } };
  }
}
