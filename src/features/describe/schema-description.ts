import type { DataType } from '@rowgate/catalog';
import type { VisibleColumn, VisibleResult, VisibleRoutine, VisibleSchema, VisibleTable } from './visible-model';

/** The body of `GET /rest/v1/schema`. Every field is named here, so that a new one in the catalog is not sent unasked. */
export function describeSchema({ name, version, comment, tables, routines }: VisibleSchema): object {
  return {
    schema: name,
    version,
    comment,
    tables: tables.map(describeTable),
    functions: routines.map(describeRoutine),
  };
}

function describeTable(table: VisibleTable): object {
  return {
    name: table.name,
    kind: table.kind,
    comment: table.comment,
    actions: table.actions,
    columns: table.columns.map(describeColumn),
    primaryKey: table.primaryKey,
    uniqueKeys: table.uniqueKeys,
    foreignKeys: table.foreignKeys.map(({ name, columns, target, targetColumns }) => ({
      name,
      columns,
      references: { schema: target.schema, table: target.name, columns: targetColumns },
    })),
    indexes: table.indexes.map(({ name, method, columns, unique, primary, partial, predicate }) => ({
      name,
      method,
      columns,
      unique,
      primary,
      partial,
      predicate,
    })),
    embeds: table.embeds.map(({ name, table, kind }) => ({ name, table, kind })),
  };
}

function describeColumn(column: VisibleColumn): object {
  const { name, nullable, hasDefault, identity, generated, comment, actions } = column;
  const type = { ...describeType(column.type), type: column.declaredType };
  return { name, ...type, nullable, hasDefault, default: column.defaultSql, identity, generated, comment, actions };
}

function describeType(type: DataType): object {
  return { type: type.sql, enum: (type.element ?? type).enumLabels };
}

export function describeRoutine({ name, comment, volatility, parameters, result, returnsSet }: VisibleRoutine): object {
  return {
    name,
    comment,
    volatility,
    parameters: parameters.map(({ name, type, required, variadic }) => ({
      name,
      ...describeType(type),
      required,
      variadic,
    })),
    returns: { kind: result.kind, set: returnsSet, ...describeResult(result) },
  };
}

function describeResult(result: VisibleResult): object {
  if (result.kind === 'scalar') return describeType(result.type);
  if (result.kind !== 'row') return {};
  return { table: result.table, columns: result.attributes.map(({ name, type }) => ({ name, ...describeType(type) })) };
}
