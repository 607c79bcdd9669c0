import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactoryStatic } from '@nestjs/core/nest-factory';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { OperatorPlugin } from '@rowgate/operators';
import { AppModule } from './app.module';
import type { AppConfig } from '../../platform/config/app-config';
import { NestLogger } from '../../platform/observability/nest-logger';
import { FixedRoutes } from '../../features/describe/openapi/fixed-routes';
import { runInterceptorsDirectly } from '../../platform/http/direct-interceptors';
import { Edge } from '../../platform/http/edge';
import { ExpressServer } from '../../platform/http/express-server';

const NEST_OPTIONS: Readonly<NestApplicationOptions> = {
  // Routes read their own bodies, so that row data reaches PostgreSQL as the text that was sent.
  bodyParser: false,
  abortOnError: false,
  autoFlushLogs: false,
};

interface AppOptions {
  readonly operators?: readonly OperatorPlugin[];
  /** Leaves Nest's logger, which a process has one of, to a host application. */
  readonly mounted?: boolean;
}

/** The whole application, not yet listening. */
export async function createApp(
  config: AppConfig,
  { operators, mounted }: AppOptions = {},
): Promise<NestExpressApplication> {
  const server = new ExpressServer(config.maxUrlBytes);
  const options: Readonly<NestApplicationOptions> = mounted ? NEST_OPTIONS : { ...NEST_OPTIONS, logger: false };
  // The shared factory would keep these options, and apply them to a host.
  const app = await new NestFactoryStatic().create<NestExpressApplication>(
    AppModule.register(config, operators),
    server,
    options,
  );
  if (!mounted) app.useLogger(app.get(NestLogger));
  runInterceptorsDirectly(app);
  app.get(FixedRoutes).attach(app);
  server.edge = app.get(Edge);
  return app;
}
