import {
  type CallHandler,
  Controller,
  Get,
  Module,
  type NestApplicationOptions,
  NotFoundException,
  UseInterceptors,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { map } from 'rxjs';
import supertest from 'supertest';
import { runInterceptorsDirectly } from '@platform/http/direct-interceptors';

const wrap = (name: string) => ({
  intercept: (_: unknown, next: CallHandler) => next.handle().pipe(map((value: unknown) => ({ [name]: value }))),
});

@Controller()
class Routes {
  @Get('none')
  none() {
    return [0];
  }

  @Get('one')
  @UseInterceptors(wrap('a'))
  one() {
    return Promise.resolve(1);
  }

  @Get('two')
  @UseInterceptors(wrap('a'), wrap('b'))
  two() {
    return 2;
  }

  @Get('failing')
  @UseInterceptors(wrap('a'))
  failing() {
    throw new NotFoundException({ gone: true });
  }
}

@Module({ controllers: [Routes] })
class RoutesModule {}

test.each([true, false])('interceptors give the same answers when run directly: %s', async (direct) => {
  const options: Readonly<NestApplicationOptions> = { logger: false };
  const app = await NestFactory.create<NestExpressApplication>(RoutesModule, options);
  try {
    // False would mean that this version of Nest has moved its consumer, and that every request is slower.
    if (direct) expect(runInterceptorsDirectly(app)).toBe(true);
    await app.listen(0, '127.0.0.1');
    const http = supertest(await app.getUrl());
    await http.get('/none').expect(200, [0]);
    await http.get('/one').expect(200, { a: 1 });
    await http.get('/two').expect(200, { a: { b: 2 } });
    await http.get('/failing').expect(404, { gone: true });
  } finally {
    await app.close();
  }
});
