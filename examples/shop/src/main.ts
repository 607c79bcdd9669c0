import { NestFactory } from '@nestjs/core';
import { ShopModule } from './shop.module';

async function main(): Promise<void> {
  const app = await NestFactory.create(ShopModule, { logger: ['error', 'warn'] });
  app.enableShutdownHooks();
  await app.listen(process.env.PORT ?? 4000, '127.0.0.1');
  console.log(`The shop is listening on ${await app.getUrl()}`);
}

void main();
