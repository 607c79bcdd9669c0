import type { Attribute, Composite, DataType } from '@rowgate/catalog';
import { Rights } from './rights';

const RECORD: DataType = { schema: 'pg_catalog', name: 'record', sql: 'record', base: 'record', category: 'C' };
const RECORDS: DataType = {
  ...RECORD,
  name: '_record',
  sql: 'record[]',
  base: '_record',
  category: 'A',
  element: RECORD,
};

/** Rights, and the form in which their holder is shown types and names. */
export class Sight extends Rights {
  /** Composite types may nest, each using the next many times. */
  private readonly types = new Map<DataType, DataType>();

  type(type: DataType): DataType {
    const visible = this.types.get(type) ?? this.visibleType(type);
    this.types.set(type, visible);
    return visible;
  }

  attribute({ name, type }: Attribute): Attribute {
    return { name, type: this.type(type) };
  }

  /** A table's row type has the table's name. */
  hides(type: DataType): boolean {
    const table = this.table(type.element ?? type);
    return table !== undefined && this.onTable(table).length === 0;
  }

  schemaName(name: string): string {
    return this.viewer.logicalNames?.(name) ?? name;
  }

  /** A further schema loses the quotes that only its prefix called for. */
  sql(text: string): string {
    return text.replace(/"((?:[^"]|"")+)"(\.?)/g, (written, name: string, dot: string) => {
      const logical = dot ? this.schemaName(name) : name;
      if (logical === name) return written;
      return /^[a-z_][a-z\d_]*$/.test(logical) ? `${logical}.` : `"${logical}".`;
    });
  }

  private visibleType(type: DataType): DataType {
    if (this.hides(type)) return type.element ? RECORDS : RECORD;
    return {
      ...type,
      schema: this.schemaName(type.schema),
      sql: this.sql(type.sql),
      element: type.element && this.type(type.element),
      vector: this.viewer.vectorArrays ? type.vector : undefined,
      composite: type.composite && this.visibleComposite(type.composite),
    };
  }

  /** The attributes of a table's row are its columns, which are told only to one who may read them all. */
  private visibleComposite({ attributes, rowOf }: Composite): Composite | undefined {
    const table = rowOf && this.table(rowOf);
    if (rowOf && !(table && this.mayReadAll(table))) return undefined;
    return { attributes: attributes.map((attribute) => this.attribute(attribute)) };
  }
}
