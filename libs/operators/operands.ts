import { JsonNumber, jsonText } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { OperandReader, OperatorDefinition } from './plugin';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export const isDecimal = (text: string): boolean => DECIMAL.test(text) && Number.isFinite(Number(text));

export const readText: OperandReader = (value, { refuse }) =>
  typeof value === 'string' ? value : refuse('must be a string');

export const readNumber: OperandReader = (value, { refuse }) => {
  const text = typeof value === 'string' ? value.trim() : jsonText(value);
  return isDecimal(text) ? text : refuse('must be a number');
};

/** For the readers of values that a URL spells as JSON. Gives plain objects and numbers, or undefined if malformed. */
export function plainJson(value: Parameters<OperandReader>[0]): unknown {
  if (value instanceof JsonNumber) return Number(value.digits);
  try {
    return JSON.parse(typeof value === 'string' ? value : jsonText(value));
  } catch {
    return undefined;
  }
}

/** The operands in their order, if `members` are the operands by name and not itself the first of them. */
export function operandsByName<Given>(
  { name, operands }: OperatorDefinition,
  members: ReadonlyMap<string, Given>,
): (Given | undefined)[] | undefined {
  const keys = operands.map((operand) => [operand.name, ...(operand.aliases ?? [])]);
  const given = keys.map((spellings) => spellings.find((key) => members.has(key)));
  if (operands.length === 1 || given.every((key) => key === undefined)) return undefined;
  const stray = [...members.keys()].find((key) => !given.includes(key));
  if (stray !== undefined) throw errors.invalidOperand(name, stray, 'is not one of its operands, or repeats one');
  return given.map((key) => (key === undefined ? undefined : members.get(key)));
}

/** Fills in the defaults of the operands that were left out. */
export function withDefaults<Given>(
  { name, operands }: OperatorDefinition,
  given: readonly (Given | undefined)[],
): (Given | string)[] {
  return operands.map((operand, index) => {
    const value = given[index] ?? operand.default;
    if (value !== undefined) return value;
    const names = operands.map((one) => one.name);
    throw errors.missingOperand(name, operand.name, names);
  });
}
