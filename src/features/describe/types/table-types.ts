import type { ColumnAction, VisibleColumn, VisibleTable } from '../visible-model';
import { fields, literal, type Member, NO_KEYS, objectType } from './syntax';
import { valueType } from './value-type';

export const isView = ({ kind }: VisibleTable): boolean => kind === 'view' || kind === 'materialized view';

function columnMember({ name, type, nullable, comment }: VisibleColumn): Member {
  return { name, type: valueType(type, nullable), comment };
}

export function rowType({ columns }: VisibleTable): string {
  return objectType(columns.filter(({ actions }) => actions.includes('read')).map(columnMember));
}

function writtenType({ columns }: VisibleTable, action: Exclude<ColumnAction, 'read'>): string {
  const members = columns.map((column): Member => {
    const writable = column.actions.includes(action) && !column.generated && column.identity !== 'always';
    if (!writable) return { name: column.name, type: 'never', optional: true };
    return { ...columnMember(column), optional: action === 'update' || column.nullable || column.hasDefault };
  });
  return objectType(members, NO_KEYS);
}

/** Each key is listed by the side that holds it. Clients work out the way back, and the ways through junctions. */
function relationshipsType({ embeds }: VisibleTable): string {
  const keys = embeds.flatMap(({ heldKey, table, kind }) => {
    if (!heldKey) return [];
    return fields({
      foreignKeyName: literal(heldKey.constraint),
      columns: literal(heldKey.columns.map(([here]) => here)),
      isOneToOne: literal(kind === 'one-to-one'),
      referencedRelation: literal(table),
      referencedColumns: literal(heldKey.columns.map(([, there]) => there)),
    });
  });
  return `[${keys.join(', ')}]`;
}

export function tableMember(table: VisibleTable): Member {
  const takesRows = !isView(table) || table.actions.some((action) => action === 'create' || action === 'update');
  const type = fields({
    Row: rowType(table),
    Insert: takesRows ? writtenType(table, 'create') : undefined,
    Update: takesRows ? writtenType(table, 'update') : undefined,
    Relationships: relationshipsType(table),
  });
  return { name: table.name, type, comment: table.comment };
}
