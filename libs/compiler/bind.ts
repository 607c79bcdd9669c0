import { arrayLiteral, type Json, JsonNumber, jsonText, type JsonValue, type Value } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { atOnce, type Paced, STRIDE } from '@rowgate/parsing';
import { type Access, accessSlot } from './access';
import { isoDates, isoRows } from './iso-dates';
import type { ValueForm } from './plan/value-form';
import type { Binding, Statement } from './sql/fragments';

const RANGE_LITERAL = /^\s*([[(]|empty\s*$)/i;

function scalarText(value: JsonValue): string {
  const { json } = value;
  if (Array.isArray(json) || json instanceof Map) {
    throw errors.invalidDocument(value.path, 'expected a string, a number or a boolean, to suit the column');
  }
  return typeof json === 'string' ? json : jsonText(json);
}

const isTextOrNumber = (json: Json): json is string | JsonNumber =>
  typeof json === 'string' || json instanceof JsonNumber;

const itemsOf = (items: readonly Json[], path: string): JsonValue[] =>
  items.map((json, index) => ({ json, path: `${path}[${index}]` }));

/** `[a, b]` has its lower bound and not its upper, as in PostgreSQL's constructors. One value is a range of itself. */
function rangeText(value: JsonValue): string {
  const { json, path } = value;
  const bound = (end: JsonValue): string => (end.json === null ? '' : `"${scalarText(end).replace(/["\\]/g, '\\$&')}"`);
  if (typeof json === 'string' && RANGE_LITERAL.test(json)) return json;
  if (!Array.isArray(json)) return `[${bound(value)},${bound(value)}]`;
  if (json.length !== 2) throw errors.invalidDocument(path, 'expected a range: [lower, upper], or text like "[1,5)"');
  return `[${itemsOf(json, path).map(bound).join(',')})`;
}

function vectorText({ json, path }: JsonValue, dimensions: number | undefined): string {
  if (!Array.isArray(json)) throw errors.invalidDocument(path, 'expected an array of numbers');
  const odd = json.findIndex((item) => !(item instanceof JsonNumber));
  if (odd >= 0) throw errors.invalidDocument(`${path}[${odd}]`, 'expected a number');
  if (json.length !== (dimensions ?? json.length)) throw errors.wrongDimensions(path, dimensions ?? 0, json.length);
  return jsonText(json);
}

/** A string is taken to be an array literal already. */
function arrayText({ json, path }: JsonValue, of: ValueForm): string {
  if (typeof json === 'string' && json.startsWith('{')) return json;
  if (!Array.isArray(json)) throw errors.invalidDocument(path, 'expected an array, to suit the column');
  // A long list of ids needs no path for each.
  if (of.kind === 'scalar' && json.every(isTextOrNumber)) {
    return arrayLiteral(json.map((item) => (typeof item === 'string' ? item : item.digits)));
  }
  const items = itemsOf(json, path);
  if (of.kind === 'scalar' && Array.isArray(json[0])) return `{${items.map((row) => arrayText(row, of)).join(',')}}`;
  return arrayLiteral(items.map((item) => (item.json === null ? null : textIn(of, item))));
}

function operandText({ operator, operand, type }: ValueForm & { kind: 'operand' }, json: Json, path?: string): string {
  const refuse = (problem: string): never => {
    throw errors.invalidOperand(operator, operand.name, problem).with({ details: path });
  };
  return operand.read(json ?? refuse('must not be null'), { type, refuse });
}

function textIn(form: ValueForm, value: JsonValue): string {
  switch (form.kind) {
    case 'scalar':
      return scalarText(value);
    case 'json':
      return value.text ?? jsonText(value.json);
    case 'geometry':
      return typeof value.json === 'string' ? value.json : jsonText(value.json);
    case 'range':
      return rangeText(value);
    case 'vector':
      return vectorText(value, form.dimensions);
    case 'operand':
      return operandText(form, value.json, value.path);
    case 'array':
      return arrayText(value, form.of);
    case 'dates':
      return isoDates(form.of ? textIn(form.of, value) : scalarText(value), () => value.path);
    case 'dated-rows':
      return atOnce(isoRows(jsonText(value.json), form));
  }
}

/** Most forms take text as it is. */
function checkedText(form: ValueForm, text: string): string {
  if (form.kind === 'operand') return operandText(form, text);
  if (form.kind === 'dates') return isoDates(text, () => `the value for "${form.name}"`);
  return form.kind === 'dated-rows' ? atOnce(isoRows(text, form)) : text;
}

/** What has been worked out ahead for some placeholders. */
export type BoundAhead = ReadonlyMap<Binding, string>;

/** Reads the dates of large bodies, which would take too long in one piece. */
export function* bindAhead(statements: readonly Statement[], values: readonly Value[]): Paced<BoundAhead | undefined> {
  let ahead: Map<Binding, string> | undefined;
  for (const { bindings } of statements) {
    for (const binding of bindings) {
      if (typeof binding === 'number' || !('form' in binding) || binding.form.kind !== 'dated-rows') continue;
      const rows = values[binding.slot];
      if (typeof rows !== 'string' || rows.length <= STRIDE) continue;
      (ahead ??= new Map()).set(binding, yield* isoRows(rows, binding.form));
    }
  }
  return ahead;
}

/** What to send for each of a statement's placeholders. Refuses a JSON value that does not suit its column. */
export function bindValues(
  bindings: readonly Binding[],
  values: readonly Value[],
  access: Access,
  ahead?: BoundAhead,
): (string | Buffer | null)[] {
  return bindings.map((binding) => {
    if (typeof binding !== 'number' && 'value' in binding) return binding.value;
    const slot = typeof binding === 'number' ? binding : binding.slot;
    const value = (slot < 0 ? access.value?.(accessSlot(slot)) : values[slot]) ?? null;
    if (typeof value === 'string' && typeof binding !== 'number') {
      return ahead?.get(binding) ?? checkedText(binding.form, value);
    }
    if (typeof value === 'string' || value === null || !('json' in value)) return value;
    return typeof binding === 'number' ? scalarText(value) : textIn(binding.form, value);
  });
}
