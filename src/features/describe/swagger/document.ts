import { SECURITY_SCHEMES } from '../openapi/components';
import { type DocumentOptions, infoOf, securityOf } from '../openapi/documents';
import type { VisibleSchema } from '../visible-model';
import { Definitions } from './definitions';
import { SHARED_PARAMETERS } from './parameters';
import { routinePaths } from './routine-paths';
import { tableParameters, tablePath } from './table-paths';

const MEDIA_TYPES = ['application/json', 'application/vnd.pgrst.object+json', 'text/csv'];

/** Swagger 2 knows no bearer tokens. */
const userToken = { type: 'apiKey', in: 'header', name: 'Authorization', description: "Bearer, then a user's token." };

/** The form of PostgREST's document. Its readers take every path for a table or a function, so it has no others. */
export function swaggerDocument(
  schema: VisibleSchema,
  { serverUrl, needsKey }: DocumentOptions,
  publicSchema?: string,
): object {
  const { tables, routines } = schema;
  const definitions = new Definitions(schema, publicSchema);
  return {
    swagger: '2.0',
    info: infoOf(schema),
    ...addressOf(serverUrl),
    consumes: MEDIA_TYPES,
    produces: MEDIA_TYPES,
    paths: Object.fromEntries([...tables.map(tablePath), ...routinePaths(routines, definitions)]),
    definitions: Object.fromEntries(tables.map((table) => [table.name, definitions.ofTable(table)])),
    parameters: { ...SHARED_PARAMETERS, ...Object.fromEntries(tables.flatMap(tableParameters)) },
    securityDefinitions: needsKey ? { apiKey: SECURITY_SCHEMES.apiKey, userToken } : { userToken },
    security: securityOf(needsKey),
  };
}

function addressOf(serverUrl: string): object {
  if (serverUrl.startsWith('/')) return { basePath: serverUrl };
  const { protocol, host, pathname } = new URL(serverUrl);
  return { schemes: [protocol.slice(0, -1)], host, basePath: pathname };
}
