import type { AppConfig } from './app-config';
import { StartupError } from './startup-error';
import { variableName, variables, type Variables } from './variables';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Validates every variable. Spaces around a value do not count, and an empty value is an unset one. */
export function parseVariables(env: Environment): Variables {
  const given = Object.keys(variables.shape).map((key) => [key, env[variableName(key)]?.trim()] as const);
  const result = variables.safeParse(Object.fromEntries(given.filter(([, value]) => value)));
  if (result.success) return result.data;
  const faults = result.error.issues.map((issue) => `${variableName(String(issue.path[0]))} ${issue.message}`);
  throw new StartupError(faults.join('; '));
}

/** The configuration of an application whose database is known: `serve` fills in the embedded one's first. */
export function loadConfig(env: Environment): AppConfig {
  const { databaseUrl, adminToken, ...rest } = parseVariables(env);
  if (databaseUrl === undefined) throw new StartupError('DATABASE_URL is required');
  if (adminToken === undefined) {
    throw new StartupError('ADMIN_TOKEN is required with DATABASE_URL; make one with `openssl rand -hex 32`');
  }
  return Object.freeze({ ...rest, databaseUrl, adminToken });
}
