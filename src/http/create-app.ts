import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import { AppModule } from '../app.module';
import type { AppConfig } from '../config/app-config';
import { NestLogger } from '../observability/nest-logger';
import { FixedRoutes } from '../schema/openapi/fixed-routes';
import { handleCors } from './cors';
import { ExpressServer } from './express-server';
import { HttpOptions } from './http-options';

const NEST_OPTIONS: Readonly<NestApplicationOptions> = {
  // Routes read their own bodies, so that row data reaches PostgreSQL as the text that was sent.
  bodyParser: false,
  abortOnError: false,
  logger: false,
};

/** The standalone server, not yet listening. */
export async function createApp(config: AppConfig): Promise<NestExpressApplication> {
  const app = await NestFactory.create<NestExpressApplication>(
    AppModule.register(config),
    new ExpressServer(config.maxUrlBytes),
    NEST_OPTIONS,
  );
  app.useLogger(app.get(NestLogger));
  app.get(FixedRoutes).attach(app);

  const options = app.get(HttpOptions);
  app.use((request: Request, response: Response, next: NextFunction) => {
    const { traceHeader } = options.current;
    if (traceHeader !== null) response.setHeader(traceHeader, request.headers[traceHeader.toLowerCase()] ?? '');
    if (!handleCors(options.current, request, response)) next();
  });
  return app;
}
