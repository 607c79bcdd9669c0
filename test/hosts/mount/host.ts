import type { ModuleMetadata, NestApplicationOptions } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { Test } from '@nestjs/testing';
import type { RowgateOptions } from '../../../src';
import { ADMIN_TOKEN, type TestDatabase } from '../../support';

export const optionsFor = ({ url }: TestDatabase): RowgateOptions => ({
  databaseUrl: url,
  adminToken: ADMIN_TOKEN,
  logLevel: (process.env.TEST_LOG_LEVEL as RowgateOptions['logLevel']) ?? 'silent',
});

/** A host application as its own tests would build it. */
export async function startHost(metadata: ModuleMetadata) {
  const module = await Test.createTestingModule(metadata).compile();
  const options: Readonly<NestApplicationOptions> = { logger: false };
  const app = module.createNestApplication<NestExpressApplication>(options);
  await app.listen(0, '127.0.0.1');
  return { app, url: await app.getUrl() };
}
