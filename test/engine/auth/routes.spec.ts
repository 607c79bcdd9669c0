import { Controller, Get, type INestApplication, RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import { MetadataScanner, ModulesContainer, Reflector } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import supertest from 'supertest';
import { Allow, type Audience } from '@platform/http/allow.decorator';
import { AppModule } from '@hosts/app/app.module';
import { startApp, type TestApp, type TestProject } from '../../support';

let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp({ env: { MAX_ADMIN_FAILURES: '1000' } });
  project = await server.createProject();
});
afterAll(() => server.close());

function routesOf(app: INestApplication) {
  const reflector = new Reflector();
  const pathsOf = (target: () => unknown) => [reflector.get<string | string[]>(PATH_METADATA, target)].flat();
  const modules = [...app.get(ModulesContainer).values()];
  const controllers = modules.flatMap((module) => [...module.controllers.values()].map(({ metatype }) => metatype));
  return (controllers as (() => unknown)[]).flatMap((controller) =>
    new MetadataScanner().getAllMethodNames(controller.prototype).flatMap((name) => {
      const handler = controller.prototype[name];
      const method = reflector.get<RequestMethod | undefined>(METHOD_METADATA, handler);
      if (method === undefined) return [];
      const audience = reflector.getAllAndOverride<Audience | undefined>(Allow.KEY, [handler, controller]);
      const paths = pathsOf(controller).flatMap((base) => pathsOf(handler).map((rest) => `/${base}/${rest}`));
      return paths.map((path) => ({ method: RequestMethod[method], path: path.replace(/\/+/g, '/'), audience }));
    }),
  );
}

function call({ method, path }: { method: string; path: string }, headers: Record<string, string> = {}) {
  const verb = (method === 'ALL' ? 'get' : method.toLowerCase()) as 'get';
  return server.http[verb](path.replace(/[{}]/g, '').replace(/[:*]\w+/g, 'x')).set(headers);
}

const routesFor = (...audiences: Audience[]) =>
  routesOf(server.app).filter(({ audience }) => audience && audiences.includes(audience));

test('every route declares who may call it', () => {
  const routes = routesOf(server.app);
  expect(routes.length).toBeGreaterThan(10);
  expect(routes.filter(({ audience }) => audience === undefined)).toEqual([]);
});

test('only the probes and the explorer are public, and all of /admin takes the admin token', () => {
  expect(routesFor('public').filter(({ path }) => !/^\/(health|docs)\b/.test(path))).toEqual([]);
  expect(routesFor('caller', 'service').filter(({ path }) => path.startsWith('/admin'))).toEqual([]);
});

test('only /metrics is open to a monitor', () => {
  expect(routesFor('monitor').map(({ path }) => path)).toEqual([expect.stringMatching(/^\/metrics\/?$/)]);
});

test('every other route refuses a request with no credentials', async () => {
  for (const route of routesFor('caller', 'service', 'admin')) {
    expect([route, (await call(route)).status]).toEqual([route, 401]);
  }
});

test('admin routes refuse a service key and a near miss of the token', async () => {
  for (const route of routesFor('admin')) {
    for (const token of [project.keys.service, server.adminToken.slice(0, -1), `${server.adminToken}x`]) {
      const response = await call(route, { Authorization: `Bearer ${token}` });
      expect([route, response.status]).toEqual([route, 401]);
    }
  }
});

describe('in a controller that is added later', () => {
  @Controller('added')
  class AddedController {
    @Get('forgotten')
    forgotten() {
      return 'reached';
    }

    @Get('service')
    @Allow('service')
    service() {
      return 'reached';
    }
  }

  let app: INestApplication;
  const get = (path: string) => supertest(app.getHttpServer()).get(`/added/${path}`);

  beforeAll(async () => {
    const definition = { imports: [AppModule.register(server.config)], controllers: [AddedController] };
    app = await (await Test.createTestingModule(definition).compile()).createNestApplication().init();
  });
  afterAll(() => app.close());

  test('an undeclared route is found by the walk, and refuses everybody', async () => {
    expect(routesOf(app).filter(({ audience }) => !audience)).toMatchObject([{ path: '/added/forgotten' }]);
    for (const token of [project.keys.service, server.adminToken]) {
      expect((await get('forgotten').set('Authorization', `Bearer ${token}`).expect(403)).body.code).toBe('RG300');
    }
  });

  test('a service route takes a service key alone', async () => {
    const custom = await server.admin
      .post(`/admin/v1/projects/${project.id}/keys`)
      .send({ role: 'custom', permissions: { notes: ['read'] } })
      .expect(201);
    const withKey = (key: string) => get('service').set('apikey', key);
    await withKey(project.keys.service).expect(200, 'reached');
    await withKey(project.keys.service).set('Authorization', `Bearer ${project.token()}`).expect(403);
    await withKey(project.keys.anon).expect(403);
    await withKey(custom.body.key).expect(403);
  });
});
