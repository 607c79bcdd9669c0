import type { OperatorRegistry } from '@rowgate/operators';
import type { VisibleSchema } from '../visible-model';
import { PARAMETERS, RESPONSES, SECURITY_SCHEMES } from './components';
import { filterHelp, sharedParameters } from './filter-help';
import type { FixedRoute } from './fixed-routes';
import { splitComment } from './names';
import type { Operation, Parameter, Route } from './openapi-model';
import { routineRoutes } from './routine-routes';
import { tableRoutes, tableSchemas } from './table-routes';

export const REST_ROOT = '/rest/v1';

export interface DocumentOptions {
  /** Where the tables are served. */
  readonly serverUrl: string;
  /** The prefix under which a host has mounted Rowgate. Empty in the standalone server. */
  readonly base: string;
  /** The document was asked for at `/`, where single-database mode also serves its tables. */
  readonly atRoot: boolean;
  /** False in single-database mode, which has no keys. */
  readonly needsKey: boolean;
}

/** Paths are relative to the tables' root, as in PostgREST's document. A route outside it names its own server. */
export function callerDocument(
  schema: VisibleSchema,
  fixed: readonly FixedRoute[],
  options: DocumentOptions,
  operators: OperatorRegistry,
): object {
  const help = filterHelp(operators);
  const data = [...schema.tables.flatMap((table) => tableRoutes(table, help)), ...routineRoutes(schema.routines)];
  const own = ownRoutes(fixed, new Set(data.map(({ path }) => path)), options);
  return {
    ...documentFrame(schema, options, sharedParameters(operators)),
    tags: schema.tables.map(({ name, comment }) => ({ name, description: splitComment(comment).summary })),
    paths: toPaths([...data, ...own]),
  };
}

/** All of a caller's document but its routes. */
export function documentFrame(
  schema: VisibleSchema,
  options: Omit<DocumentOptions, 'atRoot' | 'base'>,
  parameters: Readonly<Record<string, Parameter>> = PARAMETERS,
): object {
  const { apiKey, userToken } = SECURITY_SCHEMES;
  return {
    openapi: '3.1.0',
    info: infoOf(schema),
    servers: [{ url: options.serverUrl }],
    security: securityOf(options.needsKey),
    components: {
      schemas: Object.fromEntries(schema.tables.flatMap(tableSchemas)),
      parameters,
      responses: RESPONSES,
      securitySchemes: options.needsKey ? { apiKey, userToken } : { userToken },
    },
  };
}

export function infoOf({ comment, version }: VisibleSchema): object {
  const { summary, description } = splitComment(comment);
  return { title: summary ?? 'Rowgate API', description, version: version.slice(0, 12) };
}

export function securityOf(needsKey: boolean): object[] {
  return needsKey ? [{ apiKey: [] }, { apiKey: [], userToken: [] }] : [{}, { userToken: [] }];
}

export function adminDocument(fixed: readonly FixedRoute[], base: string): object {
  return {
    openapi: '3.1.0',
    info: {
      title: 'Rowgate admin API',
      description: 'Manages projects, their keys and their migrations.',
      version: '1',
    },
    servers: [{ url: base || '/' }],
    security: [{ adminToken: [] }],
    paths: toPaths(fixed.map((route) => ({ ...route, operation: secured(route) }))),
    components: { responses: RESPONSES, securitySchemes: { adminToken: SECURITY_SCHEMES.adminToken } },
  };
}

function ownRoutes(
  fixed: readonly FixedRoute[],
  dataPaths: ReadonlySet<string>,
  { atRoot, base }: DocumentOptions,
): Route[] {
  return fixed.flatMap((route) => {
    const operation = secured(route);
    // Such a route takes its method from a table of the same name.
    if (!atRoot && route.path.startsWith(`${REST_ROOT}/`)) {
      return [{ ...route, path: route.path.slice(REST_ROOT.length), operation }];
    }
    if (dataPaths.has(route.path)) return [];
    return [{ ...route, operation: atRoot ? operation : { ...operation, servers: [{ url: base || '/' }] } }];
  });
}

function secured({ audience, operation }: FixedRoute): Operation {
  if (audience === 'public') return { ...operation, security: [] };
  return audience === 'service' ? { ...operation, security: [{ apiKey: [] }] } : operation;
}

export function toPaths(routes: readonly Route[]): Record<string, Record<string, Operation>> {
  const paths: Record<string, Record<string, Operation>> = {};
  for (const { path, method, operation } of routes) paths[path] = { ...paths[path], [method]: operation };
  return paths;
}
