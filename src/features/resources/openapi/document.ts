import {
  documentFrame,
  type DocumentOptions,
  type Route,
  routineRoutes,
  toPaths,
  type VisibleSchema,
} from '@features/describe';
import { resourceRoutes, type RouteOptions } from './table-routes';

type Options = Omit<DocumentOptions, 'atRoot' | 'base'> & Omit<RouteOptions, 'tables'>;

function callRoutes({ routines }: VisibleSchema): Route[] {
  return routineRoutes(routines)
    .filter(({ method }) => method === 'post')
    .map(({ path, method, operation }) => ({
      path: `/api${path}`,
      method,
      operation: { ...operation, operationId: `api.${operation.operationId}`, tags: ['/api/rpc'], parameters: [] },
    }));
}

export function resourceDocument(schema: VisibleSchema, options: Options): object {
  const tables = new Map(schema.tables.map((table) => [table.name, table]));
  const routes = schema.tables.flatMap((table) => resourceRoutes(table, { ...options, tables }));
  return { ...documentFrame(schema, options), paths: toPaths([...routes, ...callRoutes(schema)]) };
}
