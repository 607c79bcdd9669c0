import type { TableAction } from '@rowgate/compiler';
import { type Association, associationsOf, joinSides, type ResourceSettings } from '@rowgate/resources';
import {
  arrayOf,
  ERROR_RESPONSE,
  identifierOf,
  type JsonSchema,
  type Operation,
  parameter,
  type Parameter,
  type Route,
  rowSchema,
  type VisibleTable,
} from '@features/describe';
import { AGGREGATE, inPath, listing, SHAPE, UPSERT, withFilters } from './parameters';

export interface RouteOptions {
  readonly tables: ReadonlyMap<string, VisibleTable>;
  readonly settings: ResourceSettings;
  readonly explains: boolean;
}

interface Draft {
  readonly method: string;
  /** The route is listed only if the caller may do this to that table. */
  readonly needs: readonly [TableAction, VisibleTable];
  readonly summary: string;
  readonly parameters: NonNullable<Operation['parameters']>;
  readonly body?: JsonSchema;
  readonly answer?: JsonSchema;
}

type Path = readonly [suffix: string, variables: readonly Parameter[], drafts: readonly Draft[]];

const json = (schema: JsonSchema): Record<string, { schema: JsonSchema }> => ({ 'application/json': { schema } });
const GUARDED = [...SHAPE, parameter('ifMatch'), parameter('idempotencyKey')];

const row = ({ name, actions }: VisibleTable): JsonSchema => (actions.includes('read') ? rowSchema(name) : {});
const oneOrMany = (schema: JsonSchema): JsonSchema => ({ anyOf: [schema, arrayOf(schema)] });

function read(table: VisibleTable, summary: string, parameters: Parameter[], answer: JsonSchema): Draft {
  return { method: 'get', needs: ['read', table], summary, parameters, answer };
}

const readOne = (table: VisibleTable): Draft => read(table, `Read one row of ${table.name}`, SHAPE, row(table));

const list = (table: VisibleTable, { settings }: RouteOptions): Draft =>
  read(table, `List ${table.name}`, withFilters(table, listing(settings)), arrayOf(row(table)));

function create(table: VisibleTable, body: JsonSchema): Draft {
  const parameters = [...SHAPE, ...UPSERT, parameter('idempotencyKey')];
  return {
    method: 'post',
    needs: ['create', table],
    summary: `Add to ${table.name}`,
    parameters,
    body,
    answer: oneOrMany(row(table)),
  };
}

function update(table: VisibleTable, method: string): Draft {
  const body = rowSchema(table.name, 'update');
  return { method, needs: ['update', table], summary: 'Update the row', parameters: GUARDED, body, answer: row(table) };
}

const member = (table: VisibleTable): Draft[] => [
  readOne(table),
  update(table, 'put'),
  update(table, 'patch'),
  { method: 'delete', needs: ['delete', table], summary: 'Delete the row', parameters: GUARDED, answer: row(table) },
];

function collectionPaths(table: VisibleTable, options: RouteOptions): Path[] {
  const all = list(table, options);
  const bulk = { summary: 'Update the rows that match', parameters: withFilters(table, SHAPE), answer: all.answer };
  const aggregate = read(table, 'Count, sum or bound the rows', withFilters(table, AGGREGATE), { type: 'object' });
  const plan = { ...all, summary: 'Run a listing, and show its plan', answer: { type: 'array' } };
  return [
    ['', [], [all, create(table, oneOrMany(rowSchema(table.name, 'create'))), { ...update(table, 'put'), ...bulk }]],
    ['/aggregate', [], [aggregate]],
    ['/_explain', [], options.explains ? [plan] : []],
  ];
}

function memberPaths(table: VisibleTable, options: RouteOptions): Path[] {
  if (table.primaryKey.length === 0) return [];
  const id = [inPath('id', `The row's ${table.primaryKey.join(',')}.`)];
  const associations = associationsOf(options.tables, table);
  const nested = associations.flatMap((association): Path[] => {
    const { names, toOne, key } = association;
    const name = names.find((one) =>
      associations.every((other) => other === association || !other.names.includes(one)),
    );
    const target = options.tables.get(association.target.name);
    if (name === undefined || !target) return [];
    const adds = key?.held === 'there' && key.columns.every(([, column]) => table.primaryKey.includes(column));
    const drafts = [
      toOne ? readOne(target) : list(target, options),
      ...(adds ? [create(target, { type: 'object' })] : []),
    ];
    return [[`/{id}/${encodeURIComponent(name)}`, id, drafts]];
  });
  return [['/{id}', id, [...member(table), update(table, 'post')]], ...nested];
}

function joinPaths(table: VisibleTable, { tables }: RouteOptions): Path[] {
  const sides = joinSides(tables, table);
  if (sides.length === 0) return [];
  const step = ({ names }: Association, column: string): string =>
    `/${encodeURIComponent(names[0] ?? '')}/{${identifierOf(column)}}`;
  const suffix = sides.map(({ association, column }) => step(association, column)).join('');
  const variables = sides.map(({ column }) => inPath(identifierOf(column), `The row's ${column}.`));
  return [[suffix, variables, [...member(table), create(table, { type: 'object' })]]];
}

function toRoute(table: VisibleTable, [suffix, variables]: Path, draft: Draft): Route {
  const { method, needs, summary, parameters, body, answer = {} } = draft;
  const success = { description: 'The result.', content: json(answer) };
  const operation: Operation = {
    operationId: ['api', method, ...[table.name, ...suffix.split('/').slice(1)].map(identifierOf)].join('.'),
    tags: [`/api/${table.name}`],
    summary,
    parameters: [...variables, ...parameters],
    requestBody: body && { required: true, content: json(body) },
    responses: { [needs[0] === 'create' ? 201 : 200]: success, default: ERROR_RESPONSE },
  };
  return { path: `/api/${encodeURIComponent(table.name)}${suffix}`, method, operation };
}

export function resourceRoutes(table: VisibleTable, options: RouteOptions): Route[] {
  const paths = [...collectionPaths(table, options), ...memberPaths(table, options), ...joinPaths(table, options)];
  return paths.flatMap((path) =>
    path[2].filter(({ needs: [action, on] }) => on.actions.includes(action)).map((one) => toRoute(table, path, one)),
  );
}
