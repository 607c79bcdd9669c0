import type { ColumnAction, VisibleTable } from '../visible-model';
import { fields, literal, type Member, NO_KEYS, objectType } from './syntax';
import type { ValueTypes } from './value-type';

export const isView = ({ kind }: VisibleTable): boolean => kind === 'view' || kind === 'materialized view';

export function rowType(values: ValueTypes, { columns }: VisibleTable, computed: readonly Member[] = []): string {
  const members = columns
    .filter(({ actions }) => actions.includes('read'))
    .map(({ name, type, nullable, comment }) => ({ name, type: values.output(type, nullable), comment }));
  return objectType([...members, ...computed]);
}

function writtenType(values: ValueTypes, { columns }: VisibleTable, action: Exclude<ColumnAction, 'read'>): string {
  const members = columns.map(({ name, type, nullable, hasDefault, comment, actions }): Member => {
    if (!actions.includes(action)) return { name, type: 'never', optional: true };
    return {
      name,
      type: values.input(type, nullable),
      comment,
      optional: action === 'update' || nullable || hasDefault,
    };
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

export function tableMember(values: ValueTypes, table: VisibleTable, computed: readonly Member[]): Member {
  const takesRows = !isView(table) || table.actions.some((action) => action === 'create' || action === 'update');
  const type = fields({
    Row: rowType(values, table, computed),
    Insert: takesRows ? writtenType(values, table, 'create') : undefined,
    Update: takesRows ? writtenType(values, table, 'update') : undefined,
    Relationships: relationshipsType(table),
  });
  return { name: table.name, type, comment: table.comment };
}
