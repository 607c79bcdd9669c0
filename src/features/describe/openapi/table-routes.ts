import type { TableAction } from '@rowgate/compiler';
import type { ColumnAction, VisibleColumn, VisibleTable } from '../visible-model';
import { ERROR_RESPONSE, listContent, NOT_MODIFIED, parameter, PARAMETERS } from './components';
import { arrayOf, objectSchema, sampleObject, typeSchema } from './json-schema';
import { identifierOf, queryName } from './names';
import type { Answer, JsonSchema, Operation, Parameter, Route } from './openapi-model';

export const METHODS: Record<TableAction, string> = { read: 'get', create: 'post', update: 'patch', delete: 'delete' };
const SCHEMA_SUFFIXES: Record<ColumnAction, string> = { read: '', create: '.insert', update: '.update' };
const CSV = { schema: { type: 'string' } };

type Details = Omit<Operation, 'operationId' | 'tags'>;

export function tableRoutes(table: VisibleTable, filterHelp: string): Route[] {
  const details = { read, create, update, delete: remove };
  return table.actions.map((action) => ({
    path: `/${encodeURIComponent(table.name)}`,
    method: METHODS[action],
    operation: {
      operationId: `${action}.${identifierOf(table.name)}`,
      tags: [table.name],
      ...details[action](table, filterHelp),
    },
  }));
}

export function tableSchemas(table: VisibleTable): [string, JsonSchema][] {
  return table.actions
    .filter((action) => action !== 'delete')
    .map((action) => {
      const columns = columnsFor(table, action);
      const properties = columns.map((column) => [column.name, columnSchema(column)] as const);
      const required = { read: columns, create: columns.filter(isRequired), update: [] }[action].map(
        ({ name }) => name,
      );
      const schema = { ...objectSchema(properties, required), description: table.comment ?? undefined };
      return [identifierOf(table.name) + SCHEMA_SUFFIXES[action], schema];
    });
}

export function rowSchema(table: string, action: ColumnAction = 'read'): JsonSchema {
  return { $ref: `#/components/schemas/${identifierOf(table)}${SCHEMA_SUFFIXES[action]}` };
}

function read(table: VisibleTable, filterHelp: string): Details {
  // A column of the same name takes the parameter for its filter.
  const extensions = (['cursor', 'distinct', 'having'] as const).filter(
    (name) => !table.columns.some((column) => column.name === name),
  );
  const paging = (['order', 'limit', 'offset', ...extensions] as const).map(parameter);
  return {
    summary: 'Read rows',
    description: filterHelp,
    parameters: [...select(table), ...paging, ...filters(table), parameter('preferRead'), parameter('ifNoneMatch')],
    responses: {
      200: { description: 'The rows that match.', ...rows(table) },
      206: { description: 'A part of the counted rows. Content-Range says which.', ...rows(table) },
      304: NOT_MODIFIED,
      default: ERROR_RESPONSE,
    },
  };
}

function create(table: VisibleTable): Details {
  const row = rowSchema(table.name, 'create');
  const example = sampleObject(columnsFor(table, 'create').filter(isRequired));
  return {
    summary: 'Insert one row or many',
    parameters: [
      ...select(table),
      parameter('columns'),
      parameter('onConflict'),
      parameter('preferCreate'),
      parameter('idempotencyKey'),
    ],
    requestBody: {
      required: true,
      content: { 'application/json': { schema: { oneOf: [row, arrayOf(row)] }, example }, 'text/csv': CSV },
    },
    responses: { 201: { description: 'The rows were inserted.', ...rows(table) }, default: ERROR_RESPONSE },
  };
}

function update(table: VisibleTable, filterHelp: string): Details {
  const changeable = columnsFor(table, 'update').filter(({ name }) => !table.primaryKey.includes(name));
  const body = { schema: rowSchema(table.name, 'update'), example: sampleObject(changeable.slice(0, 1)) };
  return {
    ...filteredWrite(table, 'Update', filterHelp),
    requestBody: { required: true, content: { 'application/json': body } },
  };
}

function remove(table: VisibleTable, filterHelp: string): Details {
  return filteredWrite(table, 'Delete', filterHelp);
}

function filteredWrite(table: VisibleTable, verb: string, filterHelp: string): Details {
  return {
    summary: `${verb} the rows that match`,
    description: filterHelp,
    parameters: [
      ...filters(table),
      ...select(table),
      parameter('preferWrite'),
      parameter('ifMatch'),
      parameter('idempotencyKey'),
    ],
    responses: {
      200: { description: 'The affected rows, with return=representation.', ...rows(table) },
      204: { description: 'Done, with return=minimal.' },
      412: ERROR_RESPONSE,
      default: ERROR_RESPONSE,
    },
  };
}

function select(table: VisibleTable): Parameter[] {
  if (!table.actions.includes('read')) return [];
  const embeds = [...new Set(table.embeds.map(({ name }) => `${queryName(name)}(*)`))];
  const description = `The columns to return, and related rows to embed: ${embeds.join(', ')}.`;
  return [embeds.length > 0 ? { ...PARAMETERS.select, description } : PARAMETERS.select];
}

function filters(table: VisibleTable): Parameter[] {
  const byColumn = columnsFor(table, 'read').map(({ name, declaredType, comment }): Parameter => ({
    name: queryName(name),
    in: 'query',
    description: `Filter on this ${declaredType} column.${comment ? `\n${comment}` : ''}`,
    schema: { type: 'string' },
  }));
  return byColumn.length > 0 ? [...byColumn, PARAMETERS.or] : [];
}

function rows(table: VisibleTable): Omit<Answer, 'description'> {
  if (!table.actions.includes('read')) return {};
  const row = rowSchema(table.name);
  return {
    content: listContent(row),
    'x-other-content': { 'application/vnd.pgrst.object+json': { schema: row } },
  };
}

export function columnsFor(table: VisibleTable, action: ColumnAction): VisibleColumn[] {
  return table.columns.filter(({ actions }) => actions.includes(action));
}

function columnSchema({ type, nullable, comment }: VisibleColumn): JsonSchema {
  return { ...typeSchema(type, nullable), description: comment ?? undefined };
}

function isRequired({ nullable, hasDefault }: VisibleColumn): boolean {
  return !nullable && !hasDefault;
}
