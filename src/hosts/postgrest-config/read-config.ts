import { type SingleDatabaseSource, StartupError } from '@platform/config';
import type { VerificationKey } from '@engine/auth';
import type { DatabaseSettings } from '@engine/caller';
import type { Assignment } from './config-file';
import { resolveDatabaseUrl } from './connection-string';
import { readJwtSecret } from './jwt-secret';
import { NOT_HONOURED, type Options, optionSchema } from './options';
import { APP_SETTING_PREFIX, collectSettings } from './sources';

/** For these, empty means an empty list. For the rest it means unset. */
const MAY_BE_EMPTY = ['db-extra-search-path', 'db-hoisted-tx-settings'];
/** What PostgreSQL takes as the name of a custom setting. */
const SETTING_NAME = /^[\p{L}_][\p{L}\p{N}_$]*(?:\.[\p{L}_][\p{L}\p{N}_$]*)+$/u;

export interface PostgrestConfig {
  readonly options: Options;
  readonly databaseUrl: string;
  readonly appSettings: DatabaseSettings;
  /** Null without a `jwt-secret`. */
  readonly jwtKeys: readonly VerificationKey[] | null;
  readonly warnings: readonly string[];
}

/** Reads and validates the whole configuration. Throws a `StartupError` that names each wrong value. */
export function readPostgrestConfig(source: SingleDatabaseSource, inDatabase: Assignment[] = []): PostgrestConfig {
  const warnings: string[] = [];
  const settings = [...collectSettings(source, inDatabase, warnings)];
  const options = parseOptions(settings);
  for (const [name, value, instead] of NOT_HONOURED) {
    if (options[name] === value) warnings.push(`${name} = ${String(value)} is not honoured: ${instead}`);
  }
  const secret = options['jwt-secret'];
  return {
    options,
    databaseUrl: resolveDatabaseUrl(options['db-uri'], source.env, warnings),
    appSettings: parseAppSettings(settings),
    jwtKeys: secret === undefined ? null : readJwtSecret(secret, options['jwt-secret-is-base64']),
    warnings,
  };
}

function parseOptions(settings: readonly Assignment[]): Options {
  const given = settings
    .map(([name, value]) => [name, name === 'jwt-secret' ? value : value.trim()] as const)
    .filter(([name, value]) => value !== '' || MAY_BE_EMPTY.includes(name));
  const { data: options, error } = optionSchema.safeParse(Object.fromEntries(given));
  if (error)
    throw new StartupError(error.issues.map(({ path, message }) => `${String(path[0])} ${message}`).join('; '));
  if (options['admin-server-port'] === options['server-port'] && options['server-port'] !== 0) {
    throw new StartupError('admin-server-port must differ from server-port');
  }
  return options;
}

function parseAppSettings(settings: readonly Assignment[]): DatabaseSettings {
  const appSettings = settings.filter(([name]) => name.startsWith(APP_SETTING_PREFIX));
  for (const [name] of appSettings) {
    if (!SETTING_NAME.test(name)) {
      throw new StartupError(`${name} is not a name that PostgreSQL takes; use letters, digits and underscores`);
    }
  }
  return Object.fromEntries(appSettings);
}
