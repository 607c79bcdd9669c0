import { arrayLiteral, type Condition, type Operator } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { type Context, fieldOf } from './context';
import type { Resource } from './model';

type Build = (context: Context, resource: Resource, column: string, text: string) => Condition;

const LIST_ITEM = /(?:^|,)(?:"((?:[^"\\]|\\.)*)"(?=,|$)|([^,]*))/gs;
const JSON_START = /^\s*[[{"]/;

const unwrapped = (text: string): string => (text.startsWith('(') && text.endsWith(')') ? text.slice(1, -1) : text);

/** An item in double quotes may hold commas. */
function listItems(text: string): string[] {
  if (!text.includes('"')) return text === '' ? [] : text.split(',');
  return [...text.matchAll(LIST_ITEM)].map(([, quoted, plain = '']) => quoted?.replace(/\\(.)/gs, '$1') ?? plain);
}

export function readFlag(name: string, text: string): boolean {
  if (text !== 'true' && text !== 'false') throw errors.invalidParameter(`"${name}" must be true or false`);
  return text === 'true';
}

export function compare({ values }: Context, column: string, operator: Operator, text: string): Condition {
  return { kind: 'compare', field: fieldOf(column), operator, value: values.add(text) };
}

const plain =
  (operator: Operator): Build =>
  (context, _, column, text) =>
    compare(context, column, operator, text);

const pattern =
  (operator: Operator): Build =>
  (context, _, column, text) =>
    compare(context, column, operator, text.replaceAll('*', '%'));

const isIn: Build = ({ values }, _, column, text) => {
  const value = values.addArray(listItems(unwrapped(text)));
  return { kind: 'compare', field: fieldOf(column), operator: 'eq', quantifier: 'any', value };
};

const isNull: Build = (_context, _, column, text) => {
  const condition: Condition = { kind: 'is', field: fieldOf(column), truth: 'null' };
  return readFlag(`${column}.is_null`, text) ? condition : { kind: 'not', condition };
};

/** Bare words are an array's elements, or a JSON string. */
const contains: Build = (context, { columns }, column, text) => {
  const type = columns.find(({ name }) => name === column)?.type;
  let value = text;
  if (type?.element && !text.startsWith('{')) value = arrayLiteral(listItems(unwrapped(text)));
  else if (type?.base === 'jsonb' && !JSON_START.test(text)) value = JSON.stringify(text);
  return compare(context, column, 'cs', value);
};

const OPERATORS = new Map<string, Build>([
  ...(['eq', 'neq', 'gt', 'gte', 'lt', 'lte'] as const).map((name) => [name, plain(name)] as const),
  ['ne', plain('neq')],
  ['like', pattern('like')],
  ['ilike', pattern('ilike')],
  ['in', isIn],
  ['nin', (...parts) => ({ kind: 'not', condition: isIn(...parts) })],
  ['is_null', isNull],
  ['contains', contains],
]);

/** `column.operator=value` */
function keyStyle(context: Context, resource: Resource, key: string, text: string): Condition {
  const dot = key.lastIndexOf('.');
  if (dot > 0) {
    const [column, name] = [key.slice(0, dot), key.slice(dot + 1)];
    const condition =
      OPERATORS.get(name)?.(context, resource, column, text) ??
      context.plugins.parseTest(key, fieldOf(column), `${name}.${text}`);
    if (condition) return condition;
  }
  throw errors.invalidParameter(
    `"${key}" is not a column, a dot and an operator`,
    `The operators are ${[...OPERATORS.keys(), ...context.plugins.operatorNames].join(', ')}.`,
  );
}

function leadingOperator(text: string): [Build, string] | undefined {
  if (text === 'is_null') return [isNull, 'true'];
  const dot = text.indexOf('.');
  const build = dot > 0 ? OPERATORS.get(text.slice(0, dot)) : undefined;
  return build && [build, text.slice(dot + 1)];
}

export const hasOperator = ({ plugins }: Context, text: string): boolean =>
  leadingOperator(text) !== undefined || plugins.looksLikeFilter(text);

function anyOf(context: Context, resource: Resource, text: string): Condition {
  const conditions = unwrapped(text)
    .split('|')
    .map((part) => {
      const equals = part.indexOf('=');
      if (equals < 0) throw errors.invalidParameter(`"${part}" has no value`, 'Write where.or=(a.eq=1|b.gt=2).');
      return keyStyle(context, resource, part.slice(0, equals), part.slice(equals + 1));
    });
  return { kind: 'or', conditions };
}

/** Reads a parameter in any spelling of a filter. A name that is no column is the planner's to refuse. */
export function parseFilter(context: Context, resource: Resource, key: string, text: string): Condition {
  const isColumn = (name: string): boolean => resource.columns.some((column) => column.name === name);
  if (!key.includes('.') || isColumn(key)) {
    const leading = leadingOperator(text);
    if (leading) return leading[0](context, resource, key, leading[1]);
    return context.plugins.parseTest(key, fieldOf(key), text) ?? compare(context, key, 'eq', text);
  }
  if (key === 'where.or') return anyOf(context, resource, text);
  const prefixed = key.startsWith('where.') && !isColumn(key.slice(0, key.lastIndexOf('.')));
  return keyStyle(context, resource, prefixed ? key.slice('where.'.length) : key, text);
}
