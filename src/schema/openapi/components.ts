import { objectSchema } from './json-schema';
import type { JsonSchema, Parameter, Reference } from './openapi-model';

const TEXT = { type: 'string' };
const COUNT = { type: 'integer', minimum: 0 };

function query(name: string, description: string, schema: JsonSchema = TEXT): Parameter {
  return { name, in: 'query', description, schema };
}

function prefer(description: string): Parameter {
  return { name: 'Prefer', in: 'header', description, schema: TEXT };
}

export const PARAMETERS = {
  select: query('select', 'The columns to return, separated by commas.'),
  order: query('order', 'Columns to sort by, such as created_at.desc,id.'),
  limit: query('limit', 'The most rows to return.', COUNT),
  offset: query('offset', 'The number of rows to skip.', COUNT),
  or: query('or', 'Conditions of which one must hold, such as (id.eq.1,id.gt.10).'),
  columns: query('columns', 'The keys of the body to use. Others are ignored.'),
  onConflict: query('on_conflict', 'The unique columns that an upsert matches on, if not the primary key.'),
  preferRead: prefer('count=exact, count=planned or count=estimated puts the total in Content-Range.'),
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
