import { z } from 'zod';
import { checkedBy, flag, integer, oneOf } from '@platform/config';
import type { FunctionName } from '@platform/database';
import { compileRoleClaimKey } from './role-claim-key';

const MAX_INT = 2 ** 31 - 1;
/** The longest delay that a timer can hold. */
const MAX_SECONDS = Math.floor(MAX_INT / 1000);
const SYSTEM_SCHEMAS = ['pg_catalog', 'information_schema'];

export function parseFunctionName(value: string): FunctionName {
  const dot = value.indexOf('.');
  return dot === -1 ? { name: value } : { schema: value.slice(0, dot), name: value.slice(dot + 1) };
}

const text = z.string();
const list = text.transform((value) => value.split(',').flatMap((item) => item.trim() || []));
const functionName = text.transform(parseFunctionName);
const socketMode = text.regex(/^[67][0-7]{2}$/, 'must be an octal mode from 600 to 777').default('660');

/** PostgREST's settings with its defaults. Each message completes the sentence "name ...". */
export const optionSchema = z.object({
  'admin-server-host': text.optional(),
  'admin-server-port': integer(0, 65_535).optional(),
  'admin-server-unix-socket': text.optional(),
  'admin-server-unix-socket-mode': socketMode,
  'client-error-verbosity': oneOf('verbose', 'minimal').default('verbose'),
  'db-aggregates-enabled': flag().default(false),
  'db-anon-role': text.refine((role) => role !== 'none', 'must name a role').optional(),
  'db-channel': text.default('pgrst'),
  'db-channel-enabled': flag().default(true),
  'db-config': flag().default(true),
  'db-extra-search-path': list.default(['public']),
  'db-hoisted-tx-settings': list.default([
    'statement_timeout',
    'plan_filter.statement_cost_limit',
    'default_transaction_isolation',
  ]),
  'db-max-rows': integer(0, Number.MAX_SAFE_INTEGER).optional(),
  'db-plan-enabled': flag().default(false),
  'db-pool': integer(1, 10_000).default(10),
  'db-pool-acquisition-timeout': integer(1, MAX_SECONDS).default(10),
  'db-pool-automatic-recovery': flag().default(true),
  'db-pool-max-idletime': integer(0, MAX_SECONDS).default(30),
  'db-pool-max-lifetime': integer(0, MAX_SECONDS).default(1800),
  'db-pre-config': functionName.optional(),
  'db-pre-request': functionName.optional(),
  'db-prepared-statements': flag().default(true),
  'db-root-spec': functionName.optional(),
  'db-schemas': list
    .refine((names) => names.length > 0, 'must name a schema')
    .refine((names) => !names.some((name) => SYSTEM_SCHEMAS.includes(name)), 'must not name a system schema')
    .default(['public']),
  'db-tx-end': oneOf('commit', 'commit-allow-override', 'rollback', 'rollback-allow-override').default('commit'),
  'db-uri': text.default('postgresql://'),
  'jwt-aud': text.optional(),
  'jwt-cache-max-entries': integer(0, 10_000_000).default(1000),
  'jwt-role-claim-key': checkedBy(compileRoleClaimKey).default('$.role'),
  'jwt-secret': text.optional(),
  'jwt-secret-is-base64': flag().default(false),
  'log-level': oneOf('crit', 'error', 'warn', 'info', 'debug').optional(),
  'log-query': flag().default(false),
  'openapi-format': oneOf('openapi3', 'swagger2').default('openapi3'),
  'openapi-mode': oneOf('follow-privileges', 'ignore-privileges', 'disabled').default('follow-privileges'),
  'openapi-security-active': flag().optional(),
  'openapi-server-proxy-uri': z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).optional(),
  'server-cors-allowed-origins': list.optional(),
  'server-host': text.default('!4'),
  'server-port': integer(0, 65_535).default(3000),
  'server-reuseport': flag().default(false),
  'server-timing-enabled': flag().default(false),
  'server-trace-header': text.regex(/^[\w!#$%&'*+.^`|~-]+$/, 'must be the name of a header').optional(),
  'server-unix-socket': text.optional(),
  'server-unix-socket-mode': socketMode,
  'url-use-legacy-target-names': flag().default(true),
});

export type Options = Readonly<z.output<typeof optionSchema>>;
export type OptionName = keyof Options;

export const OPTION_NAMES = optionSchema.keyof().options;

/** Names from older PostgREST releases. */
export const ALIASES: ReadonlyMap<string, OptionName> = new Map([
  ['db-pool-timeout', 'db-pool-max-idletime'],
  ['db-schema', 'db-schemas'],
  ['max-rows', 'db-max-rows'],
  ['pre-request', 'db-pre-request'],
  ['role-claim-key', 'jwt-role-claim-key'],
  ['root-spec', 'db-root-spec'],
  ['secret-is-base64', 'jwt-secret-is-base64'],
]);

/** Sockets and connections are opened once, so a reload cannot change these. */
export function needsRestart(name: string): boolean {
  return /^(?:admin-server-|db-(?:channel|pool|uri)|server-(?:host|port|reuseport|unix-))/.test(name);
}

export function isSettableInDatabase(name: string): boolean {
  return !needsRestart(name) && !/^(?:db-config$|log-|app\.settings\.)/.test(name);
}

/** Values that are valid for PostgREST and that Rowgate does not act on, with what it does instead. */
export const NOT_HONOURED: readonly (readonly [OptionName, boolean, string])[] = [
  ['db-pool-automatic-recovery', false, 'Rowgate always reconnects'],
  ['openapi-security-active', false, 'the OpenAPI document always describes how to authenticate'],
  ['server-reuseport', true, 'each process needs a port of its own'],
];
