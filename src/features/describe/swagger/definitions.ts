import type { DataType } from '@rowgate/catalog';
import { objectSchema, typeSchema } from '../openapi/json-schema';
import type { JsonSchema } from '../openapi/openapi-model';
import type { VisibleColumn, VisibleSchema, VisibleTable } from '../visible-model';

/** A constant as PostgreSQL prints it: quoted with a cast, or bare. */
const CONSTANT = /^(?:'((?:[^']|'')*)'(?:::[\w ."$]+(?:\([\d,]+\))?)?|(-?[\d.]+|true|false))$/;
const SIZED_TEXT = new Set(['varchar', 'bpchar']);
/** What the modifier of such a type adds to its length. */
const LENGTH_HEADER = 4;

/** Writes types and rows as PostgREST does, with the type's name in SQL as `format`. */
export class Definitions {
  private readonly tables: ReadonlyMap<string, VisibleTable>;

  constructor(
    private readonly schema: VisibleSchema,
    /** The schema that the caller knows as `public`. */
    private readonly publicSchema = 'public',
  ) {
    this.tables = new Map(schema.tables.map((table) => [table.name, table]));
  }

  ofTable(table: VisibleTable): JsonSchema {
    const properties = table.columns.map((column) => [column.name, this.ofColumn(table, column)] as const);
    const required = table.columns.filter(({ nullable }) => !nullable).map(({ name }) => name);
    return { ...objectSchema(properties, required), description: table.comment ?? undefined };
  }

  ofType(type: DataType, sql = type.sql): JsonSchema {
    return { ...typeSchema(type), format: this.formatOf(sql) };
  }

  private formatOf(sql: string): string {
    const prefix = `${this.publicSchema}.`;
    // A further schema is quoted only for the `$` in its physical name, which the caller never sees.
    return sql.startsWith(prefix)
      ? `public.${sql.slice(prefix.length)}`
      : sql.replace(/^"([a-z\d_]+\$[a-z\d_]+)"/, '$1');
  }

  private ofColumn(table: VisibleTable, column: VisibleColumn): JsonSchema {
    const { type, storageType, modifier } = column;
    // Beneath a domain may lie the row type of a table that the caller may not know of.
    const holdsRows = (type.element ?? type).category === 'C';
    const schema = this.ofType(type, holdsRows ? type.sql : storageType.replace(/\([\d,-]+\)(?!.*")/, ''));
    return {
      ...schema,
      maxLength: SIZED_TEXT.has(type.base) && modifier > LENGTH_HEADER ? modifier - LENGTH_HEADER : undefined,
      default: defaultOf(column, schema.type),
      description: [column.comment, this.keyNotes(table, column.name)].filter(Boolean).join('\n\n') || undefined,
    };
  }

  /** Readers parse these words, so they are PostgREST's to the letter. */
  private keyNotes(table: VisibleTable, column: string): string | undefined {
    const notes = table.primaryKey.includes(column) ? ['This is a Primary Key.<pk/>'] : [];
    const [target, key] = this.referenceOf(table, column) ?? [];
    if (target && key)
      notes.push(`This is a Foreign Key to \`${target}.${key}\`.<fk table='${target}' column='${key}'/>`);
    return notes.length > 0 ? ['Note:', ...notes].join('\n') : undefined;
  }

  /** Readers fail on a note whose table they cannot find in `definitions`, and a note has no way to escape a name. */
  private referenceOf(table: VisibleTable, column: string): readonly [table: string, column: string] | undefined {
    const references = table.kind.endsWith('view') ? this.inherited(table) : this.declared(table);
    const found = references.find(({ from, target, to }) => {
      const shown = this.tables.get(target)?.columns.some(({ name }) => name === to[0]);
      return from.length === 1 && from[0] === column && shown && !/[.`']/.test(target + to.join());
    });
    return found && [found.target, found.to.join()];
  }

  private declared({ foreignKeys }: VisibleTable): Reference[] {
    return foreignKeys
      .filter(({ target }) => target.schema === this.schema.name)
      .map(({ columns, target, targetColumns }) => ({ from: columns, target: target.name, to: targetColumns }));
  }

  /** A view has the keys of the tables that it reads. They also lead to other views, which come last. */
  private inherited({ embeds }: VisibleTable): Reference[] {
    const leadsToView = ({ target }: Reference): number => Number(this.tables.get(target)?.kind.endsWith('view'));
    return embeds
      .flatMap(({ table, heldKey }) => {
        if (!heldKey || !this.tables.has(table)) return [];
        const { columns } = heldKey;
        return [{ from: columns.map(([here]) => here), target: table, to: columns.map(([, there]) => there) }];
      })
      .sort((a, b) => leadsToView(a) - leadsToView(b));
  }
}

interface Reference {
  readonly from: readonly string[];
  readonly target: string;
  readonly to: readonly string[];
}

/** A default must be of its property's type, so only a string can stand for an expression such as `now()`. */
function defaultOf({ defaultSql }: VisibleColumn, type: unknown): unknown {
  if (defaultSql === null || /^NULL\b/.test(defaultSql)) return undefined;
  const [, quoted, bare] = CONSTANT.exec(defaultSql) ?? [];
  const constant = quoted?.replaceAll("''", "'") ?? bare;
  if (type === 'string') return constant ?? defaultSql;
  if (constant === undefined) return undefined;
  if (type === 'boolean') return constant === 'true';
  const isExact = Math.abs(Number(constant)) <= Number.MAX_SAFE_INTEGER;
  return (type === 'integer' || type === 'number') && isExact ? Number(constant) : undefined;
}
