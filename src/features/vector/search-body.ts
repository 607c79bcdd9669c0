import { METRICS } from '@rowgate/ast';
import { z } from 'zod';

export const DEFAULT_LIMIT = 10;

/** pgvector's own bounds. */
export const MAX_DIMENSIONS = 16_000;
export const MAX_EF_SEARCH = 1000;

const JsonObject = z.record(z.string(), z.unknown());

/** The body's fields, for OpenAPI. `parseSearch` reads them, from JSON whose numbers keep their digits. */
export const SearchBody = z.strictObject({
  table: z.string(),
  column: z.string().describe('Of the type vector, halfvec, real[] or double precision[]'),
  vector: z.array(z.number()).min(1).max(MAX_DIMENSIONS),
  metric: z.enum(METRICS).default('cosine'),
  limit: z.int().min(1).default(DEFAULT_LIMIT),
  threshold: z.number().optional().describe('The largest _distance to answer with'),
  efSearch: z.int().min(1).max(MAX_EF_SEARCH).optional().describe('More is slower, and misses fewer rows'),
  select: z.array(z.union([z.string(), JsonObject])).optional(),
  where: JsonObject.optional(),
  join: JsonObject.optional(),
});
