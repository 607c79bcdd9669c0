import type { Composite, DataType } from '@rowgate/catalog';
import { typeSchema } from '../openapi/json-schema';
import { literal, NO_KEYS, objectType } from './syntax';

export const JSON_DECLARATION =
  'export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };';

export const JSON_OBJECT = '{ [key: string]: Json | undefined }';

interface Described {
  readonly type?: string;
  readonly enum?: readonly string[];
  readonly items?: Described;
}

function fromSchema({ type = 'Json', enum: labels, items }: Described): string {
  if (labels) return labels.map(literal).join(' | ');
  if (items) return items.enum ? `(${fromSchema(items)})[]` : `${fromSchema(items)}[]`;
  if (type === 'object') return JSON_OBJECT;
  return type === 'integer' ? 'number' : type;
}

/** A composite value comes with all its attributes, and may be sent with some. */
type Direction = 'Output' | 'Input';

/** Writes the types of one file's values. Each composite type is declared once, however often and deeply it is used. */
export class ValueTypes {
  readonly declarations: string[] = [];
  private readonly aliases = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** What a value is once its JSON is parsed. */
  output(type: DataType, nullable = false): string {
    return this.text(type, 'Output') + (nullable ? ' | null' : '');
  }

  input(type: DataType, nullable = false): string {
    return this.text(type, 'Input') + (nullable ? ' | null' : '');
  }

  /** All but composite types follow OpenAPI, so that the two cannot disagree. */
  private text(type: DataType, direction: Direction): string {
    const inner = type.element ?? type;
    if (type.toJson || !inner.composite) return fromSchema(typeSchema(type));
    const alias = this.aliases.get(direction + inner.sql) ?? this.declare(inner, inner.composite, direction);
    return type.element ? `${alias}[]` : alias;
  }

  private declare({ name, sql }: DataType, { attributes }: Composite, direction: Direction): string {
    const stem = `${name.replace(/\W|^(?=\d)/g, '_')}_${direction}`;
    let alias = stem;
    for (let count = 2; this.taken.has(alias); count++) alias = `${stem}${count}`;
    this.taken.add(alias);
    this.aliases.set(direction + sql, alias);
    const members = attributes.map((attribute) => ({
      name: attribute.name,
      // PostgreSQL writes the attributes itself, with no domain's cast and with vectors as strings.
      type: `${this.text({ ...attribute.type, toJson: undefined, vector: undefined }, direction)} | null`,
      optional: direction === 'Input',
    }));
    this.declarations.push(`type ${alias} = ${objectType(members, NO_KEYS)};`);
    return alias;
  }
}
