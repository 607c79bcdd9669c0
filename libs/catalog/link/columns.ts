import type { Column } from '../model';
import type { ColumnRow, RelationRow } from '../snapshot';
import type { Lineage } from '../views/lineage';
import type { TypeIndex } from './types';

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
      comment: row.comment,
    };
  };

  return new Map(relation.columns.map((row) => [row.name, link(row)]));
}
