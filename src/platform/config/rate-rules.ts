import { z } from 'zod';
import { label } from '@platform/text';

export const RATE_SUBJECTS = ['project', 'key', 'user', 'address'] as const;
export const MAX_WINDOW_SECONDS = 86_400;
const MAX_OVERRIDES = 100;

const rule = z.strictObject({
  /** Null for no limit. */
  limit: z.int32().positive().nullable(),
  windowSeconds: z.int().min(1).max(MAX_WINDOW_SECONDS).optional(),
  by: z.enum(RATE_SUBJECTS).optional(),
});

const override = rule.extend({
  table: label.optional(),
  method: z.enum(['GET', 'POST', 'PATCH', 'DELETE']).optional(),
  role: label.optional(),
});

export const rateOverrides = z.array(override).max(MAX_OVERRIDES);
export const rateLimit = rule.extend({ overrides: rateOverrides.optional() });

export type RateOverride = z.infer<typeof override>;
export type RateLimit = z.infer<typeof rateLimit>;
