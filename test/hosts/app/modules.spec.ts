import { Controller, Get, Module, Param } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import supertest from 'supertest';
import { Allow } from '@platform/http/allow.decorator';
import { AppModule } from '@hosts/app/app.module';
import { startApp, type TestApp } from '../../support';

let server: TestApp;

beforeAll(async () => {
  server = await startApp();
});
afterAll(() => server.close());

test('at most three modules are global', () => {
  const names = [...server.app.get(ModulesContainer).values()]
    .filter(({ isGlobal }) => isGlobal)
    .map(({ name }) => name);
  expect(names.sort()).toEqual(['DatabaseModule', 'InternalCoreModule', 'OperatorsModule', 'PlatformModule']);
});

test('a fixed segment wins over a parameter, and that over a wildcard, even from the last module', async () => {
  @Controller()
  @Allow('public')
  class LateController {
    @Get('api/_late/:name')
    parameter(@Param('name') name: string) {
      return name;
    }

    @Get(['rest/v1/_late', 'api/_late/fixed'])
    fixed() {
      return 'the fixed route';
    }
  }
  @Module({ controllers: [LateController] })
  class LateModule {}

  const module = await Test.createTestingModule({ imports: [AppModule.register(server.config), LateModule] }).compile();
  const app = await module.createNestApplication().init();
  try {
    const http = supertest(app.getHttpServer());
    await http.get('/rest/v1/_late').expect(200, 'the fixed route');
    await http.get('/api/_late/fixed').expect(200, 'the fixed route');
    await http.get('/api/_late/other').expect(200, 'other');
    await http.get('/rest/v1/other').expect(401);
  } finally {
    await app.close();
  }
});
