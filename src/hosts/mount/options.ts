import { ConfigurableModuleBuilder } from '@nestjs/common';
import type { OperatorPlugin } from '@rowgate/operators';
import type { z } from 'zod';
import type { rateOverrides, Variables } from '@platform/config';
import type { OptionName } from '@hosts/postgrest-config';

/** The parts that a host can leave out, and the path of each. */
export const PARTS = {
  rest: '/rest/v1',
  api: '/api',
  admin: '/admin',
  docs: '/docs',
  health: '/health',
  metrics: '/metrics',
} as const;

export type Part = keyof typeof PARTS;

/** The host listens, stops and brings the database, so these variables have no option. */
export const SERVER_VARIABLES = [
  'host',
  'port',
  'dataDir',
  'keepAliveTimeoutMs',
  'shutdownDelayMs',
  'shutdownTimeoutMs',
] as const;

type PostgrestName =
  | Exclude<OptionName, 'db-uri' | `admin-server-${string}` | `server-${'host' | 'port' | `unix-${string}`}`>
  | `app.settings.${string}`;

/** Each variable of the standalone server under its camel-case name, and how to mount. */
export interface RowgateOptions extends Partial<
  Omit<Variables, (typeof SERVER_VARIABLES)[number] | 'rateLimitOverrides'>
> {
  readonly databaseUrl: string;
  readonly rateLimitOverrides?: z.input<typeof rateOverrides>;
  /** PostgREST's settings, by their names in its file. They turn on single-database mode. */
  readonly singleDatabase?: Readonly<Partial<Record<PostgrestName, string | number | boolean | readonly string[]>>>;
  /** Operators of your own, beside the shipped ones. */
  readonly operators?: readonly OperatorPlugin[];
  /** Comes before each of Rowgate's paths, and after the host's global prefix. */
  readonly prefix?: string;
  readonly omit?: readonly Part[];
  /** `resources` closes every table and function that no `@Resource` names. */
  readonly expose?: 'all' | 'resources';
  /** Keeps `POST /rest/v1/sql` open beside resources, although it passes by their hooks. */
  readonly allowSql?: boolean;
}

export const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } = new ConfigurableModuleBuilder<RowgateOptions>()
  .setClassMethodName('forRoot')
  .setFactoryMethodName('createRowgateOptions')
  .setExtras({ isGlobal: false }, (definition, { isGlobal }) => ({ ...definition, global: isGlobal }))
  .build();
