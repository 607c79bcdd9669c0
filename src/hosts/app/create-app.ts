import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactoryStatic } from '@nestjs/core/nest-factory';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { AppConfig } from '@platform/config';
import { AppRef, Edge, ExpressServer, keepAliveFor, runInterceptorsDirectly } from '@platform/http';
import { NestLogger } from '@platform/observability';
import { AppModule, type HostParts } from './app.module';

const NEST_OPTIONS: Readonly<NestApplicationOptions> = {
  // Routes read their own bodies, so that row data reaches PostgreSQL as the text that was sent.
  bodyParser: false,
  abortOnError: false,
  autoFlushLogs: false,
};

interface AppOptions extends HostParts {
  /** Leaves Nest's logger, which a process has one of, to a host application. */
  readonly mounted?: boolean;
}

/** The whole application, not yet listening. */
export async function createApp(
  config: AppConfig,
  { mounted, ...host }: AppOptions = {},
): Promise<NestExpressApplication> {
  const server = new ExpressServer(config.maxUrlBytes);
  const options: Readonly<NestApplicationOptions> = mounted ? NEST_OPTIONS : { ...NEST_OPTIONS, logger: false };
  // The shared factory would keep these options, and apply them to a host.
  const app = await new NestFactoryStatic().create<NestExpressApplication>(
    AppModule.register(config, host),
    server,
    options,
  );
  if (!mounted) app.useLogger(app.get(NestLogger));
  runInterceptorsDirectly(app);
  keepAliveFor(app.getHttpServer(), config.keepAliveTimeoutMs);
  app.get(AppRef).app = app;
  server.edge = app.get(Edge);
  return app;
}
