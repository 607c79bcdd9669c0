import { DATE_ORDERS } from '@rowgate/ast';
import { policyDocument } from '@rowgate/policy';
import { z } from 'zod';
import { checkedBy, parseDatabaseUrl, rateLimit } from '@platform/config';
import { label, storedText } from '@platform/text';
import type { Settings } from '@engine/caller';
import { PRESET_NAMES, PROJECT_ID, TIER_NAMES } from '@tenancy/control';

const settings = z.strictObject({
  defaultReturn: z.enum(['representation', 'minimal']),
  requireFilter: z.boolean(),
  anonWrites: z.boolean(),
  maxRows: z.int32().positive().nullable(),
  aggregates: z.boolean(),
  spreadsheetCsv: z.boolean(),
  exposeHeaders: z.boolean(),
  plans: z.boolean(),
  txEnd: z.enum(['commit', 'commit-allow-override', 'rollback', 'rollback-allow-override']),
  serverTiming: z.boolean(),
  legacyTargetNames: z.boolean(),
  dateOrder: z.enum(DATE_ORDERS).nullable(),
  schemas: z.array(label).max(100),
  openapi: z.enum(['openapi3', 'swagger2']),
  vectorFormat: z.enum(['array', 'string']),
  cache: z.record(label, z.int().min(1).max(86_400)).nullable(),
  rateLimit: rateLimit.nullable(),
  maxCost: z.number().positive().nullable(),
  maxPlannedRows: z.int().positive().nullable(),
  limit: z
    .strictObject({ default: z.int32().positive().default(10), max: z.int32().positive().default(100) })
    .refine((limit) => limit.default <= limit.max, 'the default must not be more than the max'),
  allowPrimaryKeysInInput: z.boolean(),
}) satisfies z.ZodType<Settings>;

const jwtText = storedText.min(1).max(16_384).optional();

const jwt = z.strictObject({
  publicKey: jwtText,
  secret: jwtText,
  jwksUrl: jwtText,
  audience: jwtText,
  issuer: jwtText,
  claims: z.record(label, z.union([storedText, z.number(), z.boolean()])).optional(),
});

const databaseUrl = storedText.max(4096).pipe(checkedBy(parseDatabaseUrl));

export const projectChanges = z
  .strictObject({
    name: label,
    tier: z.enum(TIER_NAMES),
    preset: z.enum(PRESET_NAMES),
    settings: settings.partial(),
    jwt: jwt.nullable(),
    policy: z.looseObject({}).overwrite(policyDocument).nullable(),
    databaseUrl,
    directUrl: databaseUrl.nullable(),
    replicaUrls: z.array(databaseUrl).max(16),
  })
  .partial();

export const newProject = projectChanges.extend({
  name: label,
  id: z.string().regex(PROJECT_ID, 'must be 1 to 32 of the characters a-z, 0-9 and _').optional(),
});

export type ProjectChanges = z.infer<typeof projectChanges>;
export type NewProject = z.infer<typeof newProject>;
