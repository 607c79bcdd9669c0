import type { Attribute, Composite, DataType, MediaValue } from '../model';
import type { AttributeRow, DomainRow, Key, TypeRow } from '../snapshot';
import { required } from './collections';

/** `type/subtype` in the characters that RFC 6838 allows, or the catch-all. */
const MEDIA_TYPE = /^(?:[a-z0-9][\w!#$&^.+-]*\/[a-z0-9][\w!#$&^.+-]*|\*\/\*)$/i;

/** Known by their functions, since anybody may name a type `vector`. */
const VECTOR_SENDERS = new Set(['vector_send', 'halfvec_send']);

/** Resolves a snapshot's type keys, to one `DataType` object a type. */
export class TypeIndex {
  private readonly rows: ReadonlyMap<Key, TypeRow>;
  private readonly linked = new Map<Key, DataType>();

  constructor(rows: readonly TypeRow[]) {
    this.rows = new Map(rows.map((row) => [row.key, row]));
  }

  get(key: Key): DataType {
    const type = this.linked.get(key) ?? this.link(this.row(key));
    this.linked.set(key, type);
    return type;
  }

  attribute({ name, type }: AttributeRow): Attribute {
    return { name, type: this.get(type) };
  }

  /** The type beneath all domains. */
  base(key: Key): TypeRow {
    return this.row(this.domains(key).at(-1)?.over ?? key);
  }

  /** The domains between a type and its base, outermost first. */
  domains(key: Key): DomainRow[] {
    const { domain } = this.row(key);
    return domain ? [domain, ...this.domains(domain.over)] : [];
  }

  /** How to send values of `valueType` as the media type that the domain `key` is named after, if it is. */
  media(key: Key, valueType = key): MediaValue | undefined {
    const { name, domain } = this.row(key);
    if (!domain || !MEDIA_TYPE.test(name)) return undefined;
    const { send } = this.base(valueType);
    return send ? { mediaType: name.toLowerCase(), send } : undefined;
  }

  /** The enums and composite types that a schema declares. */
  declaredIn(schema: string): DataType[] {
    return [...this.rows.values()]
      .filter((row) => row.schema === schema && !row.ofRelation && (row.enumLabels ?? row.attributes) !== null)
      .map(({ key }) => this.get(key));
  }

  private composite({ schema, name, attributes, ofRelation }: TypeRow): Composite | undefined {
    if (!attributes) return undefined;
    return {
      attributes: attributes.map((row) => this.attribute(row)),
      rowOf: ofRelation ? { schema, name } : undefined,
    };
  }

  private row(key: Key): TypeRow {
    return required(this.rows.get(key), key);
  }

  private link({ key, schema, name, domain }: TypeRow): DataType {
    const base = this.base(key);
    const element = base.element === null ? undefined : this.get(base.element);
    return {
      schema,
      name,
      sql: key,
      base: base.name,
      category: base.category,
      element,
      holdsDates: base.dated || element?.holdsDates,
      enumLabels: base.enumLabels ?? undefined,
      composite: this.composite(base),
      vector: VECTOR_SENDERS.has(base.send?.name ?? '') ? { schema: base.schema, name: base.name } : undefined,
      toJson: domain?.toJson ?? undefined,
      fromJson: domain?.fromJson ?? undefined,
      fromText: domain?.fromText ?? undefined,
    };
  }
}
