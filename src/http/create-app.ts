import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { OperatorPlugin } from '@rowgate/operators';
import { AppModule } from '../app.module';
import type { AppConfig } from '../config/app-config';
import { NestLogger } from '../observability/nest-logger';
import { FixedRoutes } from '../schema/openapi/fixed-routes';
import { Edge } from './edge';
import { ExpressServer } from './express-server';

const NEST_OPTIONS: Readonly<NestApplicationOptions> = {
  // Routes read their own bodies, so that row data reaches PostgreSQL as the text that was sent.
  bodyParser: false,
  abortOnError: false,
  logger: false,
};

/** The standalone server, not yet listening. */
export async function createApp(
  config: AppConfig,
  operators?: readonly OperatorPlugin[],
): Promise<NestExpressApplication> {
  const server = new ExpressServer(config.maxUrlBytes);
  const app = await NestFactory.create<NestExpressApplication>(
    AppModule.register(config, operators),
    server,
    NEST_OPTIONS,
  );
  app.useLogger(app.get(NestLogger));
  app.get(FixedRoutes).attach(app);
  server.edge = app.get(Edge);
  return app;
}
