import { z } from 'zod';
import {
  type AppConfig,
  type Environment,
  loadConfig,
  parseVariables,
  StartupError,
  variableName,
  variables,
} from '@platform/config';
import { loadSingleDatabaseConfig, OPTION_NAMES } from '@hosts/postgrest-config';
import { type Part, PARTS, type RowgateOptions, SERVER_VARIABLES } from './options';

const VARIABLE_KEYS = Object.keys(variables.shape).filter((key) => !SERVER_VARIABLES.some((name) => name === key));

const mounting = z.object({
  prefix: z
    .string()
    .regex(/^\/?(?:[\w.~-]+(?:\/|$))*$/, 'must be a plain path such as "data"')
    .default(''),
  omit: z.array(z.enum(Object.keys(PARTS) as Part[])).default([]),
  expose: z.enum(['all', 'resources']).default('all'),
  allowSql: z.boolean().default(false),
});

const KNOWN_KEYS = [...VARIABLE_KEYS, ...Object.keys(mounting.shape), 'singleDatabase', 'operators'];

export interface MountSettings extends z.output<typeof mounting>, Pick<RowgateOptions, 'operators'> {
  readonly config: AppConfig;
}

/** An option as its variable would be written, so that one set of rules checks both. */
function variableText(key: string, value: unknown): string | undefined {
  if (value === undefined || typeof value === 'string') return value;
  const isList = Array.isArray(value) && value.every((item) => typeof item === 'string');
  if (!isList) return JSON.stringify(value);
  // An empty variable is an unset one, which here would let every origin in.
  if (key === 'corsOrigins' && value.length === 0) throw new StartupError('corsOrigins must list an origin');
  return value.join(key === 'databaseReplicaUrls' ? ' ' : ',');
}

function postgrestVariable([name, value]: [string, unknown]): [string, string | undefined] {
  const known = name.startsWith('app.settings.') || OPTION_NAMES.some((option) => option === name);
  if (!known) throw new StartupError(`singleDatabase has no setting "${name}"`);
  const spelt = name.replace(/^app\.settings\./, 'app_settings_').replaceAll('-', '_');
  return [`PGRST_${spelt.toUpperCase()}`, variableText(name, value)];
}

function configOf(options: RowgateOptions): AppConfig {
  const given = Object.entries(options).filter(([key, value]) => VARIABLE_KEYS.includes(key) && value !== undefined);
  const env: Environment = Object.fromEntries(
    given.map(([key, value]) => [variableName(key), variableText(key, value)]),
  );
  if (!options.singleDatabase) return loadConfig(env);

  if (!options.databaseUrl) throw new StartupError('databaseUrl is required');
  const settings = Object.entries({ ...options.singleDatabase, 'db-uri': options.databaseUrl });
  const config = loadSingleDatabaseConfig({ env: { ...env, ...Object.fromEntries(settings.map(postgrestVariable)) } });
  // An option outranks the PostgREST setting that is its counterpart.
  const own = Object.entries(parseVariables({ ...env, DATABASE_URL: undefined })).filter(
    ([key]) => key !== 'databaseUrl' && env[variableName(key)],
  );
  return Object.freeze(Object.assign({}, config, Object.fromEntries(own)));
}

/** Validates a host's options. It reads no variable and no file of the host's. */
export function readOptions(options: RowgateOptions): MountSettings {
  try {
    const unknown = Object.keys(options).find((key) => !KNOWN_KEYS.includes(key));
    if (unknown !== undefined) throw new StartupError(`${unknown} is not an option`);
    const { data, error } = mounting.safeParse(options);
    if (error)
      throw new StartupError(error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`).join('; '));
    return { ...data, operators: options.operators, config: configOf(options) };
  } catch (error) {
    if (!(error instanceof StartupError)) throw error;
    const optionName = (name: string): string => VARIABLE_KEYS.find((key) => variableName(key) === name) ?? name;
    throw new StartupError(`RowgateModule: ${error.message.replace(/\b[A-Z][A-Z_]+\b/g, optionName)}`);
  }
}
