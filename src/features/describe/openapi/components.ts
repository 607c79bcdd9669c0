import { HEADER_DOCS } from '@platform/http';
import { arrayOf, objectSchema } from './json-schema';
import type { Content, JsonSchema, Parameter, Reference } from './openapi-model';

const TEXT = { type: 'string' };
const COUNT = { type: 'integer', minimum: 0 };

export function query(name: string, description: string, schema: JsonSchema = TEXT): Parameter {
  return { name, in: 'query', description, schema };
}

export function header(name: string, description: string): Parameter {
  return { name, in: 'header', description, schema: TEXT };
}

const sharedHeader = (key: keyof typeof HEADER_DOCS): Parameter =>
  header(HEADER_DOCS[key].name, HEADER_DOCS[key].description);

const prefer = (description: string): Parameter => header('Prefer', description);

export const PARAMETERS = {
  select: query('select', 'The columns to return, separated by commas.'),
  order: query('order', 'Columns to sort by, such as created_at.desc,id, or aggregates, such as amount.sum().desc.'),
  limit: query('limit', 'The most rows to return.', COUNT),
  offset: query('offset', 'The number of rows to skip.', COUNT),
  cursor: {
    ...query(
      'cursor',
      'Pages by key. Send it empty first, and then the Rowgate-Next-Cursor header of the last answer.',
    ),
    allowEmptyValue: true,
  },
  distinct: query('distinct', 'true for no two rows alike, or columns for one row for each of their values.'),
  having: query('having', 'Conditions that each group must meet, such as (total.gt.5,count().gte.2).'),
  or: query('or', 'Conditions of which one must hold, such as (id.eq.1,id.gt.10).'),
  columns: query('columns', 'The keys of the body to use. Others are ignored.'),
  onConflict: query('on_conflict', 'The unique columns that an upsert matches on, if not the primary key.'),
  ifNoneMatch: sharedHeader('ifNoneMatch'),
  ifMatch: sharedHeader('ifMatch'),
  idempotencyKey: sharedHeader('idempotencyKey'),
  preferRead: prefer(
    'count=exact, count=planned or count=estimated puts the total in Content-Range. stream sends CSV as it is read.',
  ),
  preferWrite: prefer('return=representation or return=minimal, and count=exact, separated by commas.'),
  preferCreate: prefer(
    'return=representation or return=minimal. resolution=merge-duplicates or resolution=ignore-duplicates upserts. ' +
      'missing=default fills in keys that a row leaves out.',
  ),
};

export function parameter(name: keyof typeof PARAMETERS): Reference {
  return { $ref: `#/components/parameters/${name}` };
}

export const ERROR_RESPONSE: Reference = { $ref: '#/components/responses/error' };

export const NOT_MODIFIED = { description: 'The ETag in If-None-Match is still current.' };

/** The forms of a set of rows. Each is described as the list that it holds, so that a generated client has one type. */
export function listContent(row: JsonSchema): Content {
  const list = { schema: arrayOf(row) };
  return { 'application/json': list, 'application/x-ndjson': list, 'text/csv': list };
}

export const RESPONSES = {
  error: {
    description: 'The request failed. The message names the cause, and the hint the fix.',
    content: {
      'application/json': {
        schema: objectSchema([
          ['code', TEXT],
          ['message', TEXT],
          ['details', {}],
          ['hint', { type: ['string', 'null'] }],
        ]),
      },
    },
  },
};

export const SECURITY_SCHEMES = {
  apiKey: { type: 'apiKey', in: 'header', name: 'apikey', description: 'A key of the project.' },
  userToken: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT', description: "A user's token." },
  adminToken: { type: 'http', scheme: 'bearer', description: "The server's ADMIN_TOKEN." },
};
