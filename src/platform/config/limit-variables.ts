import { DEFAULT_QUERY_LIMITS } from '@rowgate/ast';
import proxyAddr from 'proxy-addr';
import { z } from 'zod';
import { MAX_WINDOW_SECONDS, RATE_SUBJECTS, rateOverrides } from './rate-rules';
import { integer, oneOf } from './value-types';

const MAX_INT = 2 ** 31 - 1;

function parsedBy<Value>(parse: (text: string) => Value, message: string): z.ZodType<Value, string> {
  return z.string().transform((text, context) => {
    try {
      return parse(text);
    } catch {
      context.addIssue(message);
      return z.NEVER;
    }
  });
}

function proxyList(text: string): string[] {
  const proxies = text.split(',').map((proxy) => proxy.trim());
  proxyAddr.compile(proxies);
  return proxies;
}

/** The variables of docs/limits.md. */
export const limitVariables = {
  maxBodyBytes: integer(1024, 256 * 1024 * 1024).default(16 * 1024 * 1024),
  maxResultBytes: integer(1024, 480 * 1024 * 1024).default(128 * 1024 * 1024),
  maxHeldBytes: integer(1024 * 1024, 2 ** 40).default(192 * 1024 * 1024),
  maxUrlBytes: integer(256, 1024 * 1024).default(64 * 1024),
  maxLogicDepth: integer(1, 64).default(DEFAULT_QUERY_LIMITS.logicDepth),
  maxConditions: integer(1, 5000).default(DEFAULT_QUERY_LIMITS.conditions),
  maxEmbeds: integer(0, 500).default(DEFAULT_QUERY_LIMITS.embeds),
  maxOperations: integer(1, 1000).default(100),
  transactionTimeoutMs: integer(100, 3_600_000).default(30_000),
  projectConcurrency: integer(1, 1000).optional(),
  projectQueue: integer(0, 100_000).optional(),
  rateLimit: integer(1, MAX_INT).optional(),
  rateLimitWindowSeconds: integer(1, MAX_WINDOW_SECONDS).default(60),
  rateLimitBy: oneOf(...RATE_SUBJECTS).default('key'),
  rateLimitOverrides: parsedBy(
    (text) => rateOverrides.parse(JSON.parse(text)),
    'must be a JSON array such as [{"table": "orders", "method": "POST", "limit": 10}]',
  ).optional(),
  trustedProxies: parsedBy(proxyList, 'must be addresses or ranges such as 10.0.0.0/8, separated by commas').optional(),
  maxAdminFailures: integer(1, MAX_INT).default(20),
  maxCost: integer(1, Number.MAX_SAFE_INTEGER).optional(),
  maxPlannedRows: integer(1, Number.MAX_SAFE_INTEGER).optional(),
};
