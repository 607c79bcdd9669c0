import { TABLE_ACTIONS } from '@rowgate/compiler';
import { z } from 'zod';
import { label } from '@platform/text';

export const keyChanges = z.strictObject({
  name: label.optional(),
  permissions: z.record(label, z.array(z.enum([...TABLE_ACTIONS, 'execute']))).optional(),
});

export const newKey = keyChanges
  .extend({ role: z.enum(['anon', 'service', 'custom']) })
  .refine((key) => key.role !== 'custom' || key.permissions !== undefined, {
    path: ['permissions'],
    error: 'is required for a custom key, as in {"orders": ["read"]}',
  });

export type KeyChanges = z.infer<typeof keyChanges>;
export type NewKey = z.infer<typeof newKey>;
