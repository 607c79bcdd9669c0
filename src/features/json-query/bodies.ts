import { ISOLATION_LEVELS, OPERATION_TYPES } from '@rowgate/json-query';
import { z } from 'zod';

// For OpenAPI alone. Documents are checked by their own parser, which keeps numbers' digits.

const object = z.record(z.string(), z.unknown());

export const QueryBody = z
  .looseObject({
    type: z.enum(OPERATION_TYPES).default('query'),
    from: z.string().describe('The table or view, for every type but rpc'),
    function: z.string(),
    schema: z.string(),
    select: z.array(z.union([z.string(), object])),
    join: object,
    where: object,
    group: z.array(z.string()),
    order: z.array(object),
    limit: z.int().min(0),
    offset: z.int().min(0),
    distinct: z.union([z.boolean(), z.array(z.union([z.string(), object]))]),
    having: object.describe('Conditions on groups, written as in where'),
    cursor: z.string().describe('Empty for the first page, and then the last Rowgate-Next-Cursor'),
    values: z.union([object, z.array(object)]).describe('In an update, an array is matched by primary key'),
    with: z.array(z.string()).describe('The keys of an insert that hold child rows'),
    increment: object.describe('Amounts to add to numeric columns'),
    merge: object.describe('JSON merge patches for JSON columns'),
    onConflict: z.string(),
    ignoreDuplicates: z.boolean(),
    args: z.union([object, z.array(z.unknown()), z.string()]),
    $meta: object,
  })
  .partial();

const refs = z.record(z.string(), z.string()).optional().describe('Columns to fill from earlier rows, as in "0.id"');

export const TransactionBody = z.object({
  operations: z.array(QueryBody.extend({ refs })).min(1),
  isolation: z.enum(ISOLATION_LEVELS).optional(),
});
