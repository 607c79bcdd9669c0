import type { Column, ColumnWrite } from '../model';
import type { ColumnRow, RelationRow } from '../snapshot';
import type { Lineage } from '../views/lineage';
import type { TypeIndex } from './types';

const WRITES: readonly ColumnWrite[] = ['insert', 'update'];

/** A write goes down through views until a trigger or a rule takes it over, or it reaches a table's column. */
function takesWrite(view: RelationRow, name: string, command: ColumnWrite, lineage: Lineage): boolean {
  for (const { relation, column } of [{ relation: view, column: name }, ...lineage.sources(view, name)]) {
    if (relation.insteadOf?.includes(command) || relation.rules.some((rule) => rule.command === command)) return true;
    if (relation.kind !== 'view') {
      return relation.columns.some((row) => row.name === column && !row.generated && row.identity !== 'always');
    }
  }
  return false;
}

export function linkColumns(relation: RelationRow, types: TypeIndex, lineage: Lineage): Map<string, Column> {
  const defaultOf = (row: ColumnRow | undefined): string | null =>
    !row || row.generated ? null : (row.defaultSql ?? types.domains(row.type)[0]?.defaultSql ?? null);

  const inheritedDefault = (row: ColumnRow): string | null => {
    if (relation.kind !== 'view' || !relation.insertable) return null;
    const defaults = lineage
      .sources(relation, row.name)
      .map((source) => defaultOf(source.relation.columns.find(({ name }) => name === source.column)));
    return defaults.find((sql) => sql !== null) ?? null;
  };

  const closedTo = ({ name }: ColumnRow): ColumnWrite[] | undefined => {
    if (relation.kind !== 'view' || !(relation.insertable || relation.updatable)) return undefined;
    const closed = WRITES.filter((command) => !takesWrite(relation, name, command, lineage));
    return closed.length > 0 ? closed : undefined;
  };

  const link = (row: ColumnRow): Column => {
    const type = types.get(row.type);
    const domains = types.domains(row.type);
    // Most columns have no modifier, and can share their type's string.
    const declaredType = row.declaredType === type.sql ? type.sql : row.declaredType;
    return {
      name: row.name,
      type,
      declaredType,
      storageType: domains.at(-1)?.declaredType ?? declaredType,
      modifier: domains.at(-1)?.modifier ?? row.modifier,
      nullable: row.nullable && !domains.some(({ notNull }) => notNull),
      defaultSql: defaultOf(row) ?? inheritedDefault(row),
      identity: row.identity,
      generated: row.generated,
      closedTo: closedTo(row),
      comment: row.comment,
    };
  };

  return new Map(relation.columns.map((row) => [row.name, link(row)]));
}
