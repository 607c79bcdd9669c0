import type { TableAction } from '@rowgate/compiler';
import { arrayOf } from '../openapi/json-schema';
import { identifierOf, queryName, splitComment } from '../openapi/names';
import type { JsonSchema } from '../openapi/openapi-model';
import { columnsFor, METHODS } from '../openapi/table-routes';
import type { VisibleTable } from '../visible-model';
import { pathSegment, reference, shared } from './parameters';

type Entry = [key: string, value: JsonSchema];

export function tablePath(table: VisibleTable): Entry {
  const filters = filterParameters(table).map(([key]) => reference('parameters', key));
  const body = reference('parameters', bodyKey(table));
  const select = table.actions.includes('read') ? shared('select') : [];
  const changed = { 204: { description: 'Done. With return=representation, the answer is a 200 with the rows.' } };
  const details: Record<TableAction, object> = {
    read: {
      parameters: [...filters, ...shared('select', 'order', 'range', 'offset', 'limit', 'preferCount')],
      responses: {
        200: { description: 'The rows that match.', schema: arrayOf({ ...reference('definitions', table.name) }) },
        206: { description: 'A part of the counted rows. Content-Range says which.' },
      },
    },
    create: {
      parameters: [body, ...select, ...shared('on_conflict', 'preferPost')],
      responses: { 201: { description: 'The rows were inserted.' } },
    },
    update: { parameters: [...filters, body, ...shared('preferReturn')], responses: changed },
    delete: { parameters: [...filters, ...shared('preferReturn')], responses: changed },
  };
  const common = { tags: [table.name], ...splitComment(table.comment) };
  const operations = table.actions.map((action) => [METHODS[action], { ...common, ...details[action] }] as const);
  return [`/${pathSegment(table.name)}`, Object.fromEntries(operations)];
}

export function tableParameters(table: VisibleTable): Entry[] {
  const body = { name: table.name, in: 'body', required: false, schema: reference('definitions', table.name) };
  const takesBody = table.actions.includes('create') || table.actions.includes('update');
  return takesBody ? [[bodyKey(table), body], ...filterParameters(table)] : filterParameters(table);
}

const bodyKey = ({ name }: VisibleTable): string => `body.${name}`;

function filterParameters(table: VisibleTable): Entry[] {
  return columnsFor(table, 'read').map(({ name, comment }) => [
    // Readers take what follows the last dot of a `rowFilter` reference for the column's name.
    /[.~/%#]/.test(name)
      ? `filter.${identifierOf(table.name)}.${identifierOf(name)}`
      : `rowFilter.${table.name}.${name}`,
    { name: queryName(name), in: 'query', description: comment ?? undefined, required: false, type: 'string' },
  ]);
}
