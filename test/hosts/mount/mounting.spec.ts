import { AsyncResource } from 'node:async_hooks';
import {
  type ArgumentsHost,
  Body,
  Catch,
  Controller,
  Get,
  Logger,
  type MiddlewareConsumer,
  Module,
  type NestApplicationOptions,
  Post,
  RequestMethod,
  Scope,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { SwaggerModule } from '@nestjs/swagger';
import type { NextFunction, Request, Response } from 'express';
import { register } from 'prom-client';
import { map } from 'rxjs';
import supertest from 'supertest';
import { readOptions } from '@hosts/mount/read-options';
import { Resource, RowgateModule, type RowgateOptions } from '../../../src';
import { apiClient, createDatabase, eventually, type TestDatabase, type TestProject } from '../../support';
import { optionsFor, startHost } from './host';

@Controller()
class HostController {
  @Get('health/live')
  live() {
    return 'host';
  }

  @Post('rest/v1/echo')
  echo(@Body() body: unknown) {
    return body;
  }

  @Get('broken')
  broken() {
    throw new Error('broken');
  }
}

@Catch()
class HostFilter {
  catch(error: { status?: number }, host: ArgumentsHost) {
    host
      .switchToHttp()
      .getResponse<Response>()
      .status(error.status ?? 500)
      .json({ hostError: true });
  }
}

const logged: unknown[] = [];
const note = (message: unknown) => logged.push(message);

async function start(imports: (Type | ReturnType<typeof RowgateModule.forRoot>)[]) {
  @Module({ imports, controllers: [HostController] })
  class HostModule {
    configure(consumer: MiddlewareConsumer) {
      consumer
        .apply((_: Request, response: Response, next: NextFunction) => {
          response.setHeader('X-Host-Middleware', 'ran');
          next();
        })
        .forRoutes({ path: '{*rest}', method: RequestMethod.ALL });
    }
  }
  const logger = { log: note, warn: note, error: note };
  const hostOptions: Readonly<NestApplicationOptions> = { logger, abortOnError: false };
  const app = await NestFactory.create<NestExpressApplication>(HostModule, hostOptions);
  app.setGlobalPrefix('v2');
  app.enableCors({ origin: 'https://shop.example' });
  app.useGlobalFilters(new HostFilter());
  app.useGlobalGuards({
    canActivate: (context) => context.switchToHttp().getRequest<Request>().get('x-pass') === 'yes',
  });
  app.useGlobalPipes({ transform: (value: unknown) => ({ piped: value }) });
  app.useGlobalInterceptors({ intercept: (_, next) => next.handle().pipe(map((data: unknown) => ({ data }))) });
  await app.listen(0, '127.0.0.1');
  return { app, url: await app.getUrl() };
}

// eslint-disable-next-line @typescript-eslint/unbound-method -- only compared
const { bind } = AsyncResource;
let database: TestDatabase;
let alone: Awaited<ReturnType<typeof start>>;
let host: Awaited<ReturnType<typeof start>>;
let project: TestProject;

beforeAll(async () => {
  database = await createDatabase();
  alone = await start([]);
  const useFactory = () =>
    Promise.resolve({ ...optionsFor(database), omit: ['metrics' as const], maxBodyBytes: 400_000 });
  host = await start([RowgateModule.forRootAsync({ useFactory })]);
  project = await apiClient(`${host.url}/v2`).createProject({
    sql: 'create table notes (id bigint primary key, amount numeric, text text)',
  });
});

afterAll(async () => {
  await alone.app.close();
  await host.app.close();
  await database.drop();
});

describe('the host', () => {
  const pass = { 'x-pass': 'yes', origin: 'https://shop.example' };
  it.each<[string, number, (http: ReturnType<typeof supertest>) => supertest.Test]>([
    ["a path that is Rowgate's too", 200, (http) => http.get('/v2/health/live').set(pass)],
    ['its guard', 403, (http) => http.get('/v2/health/live')],
    ['a JSON body', 201, (http) => http.post('/v2/rest/v1/echo').set(pass).send({ a: 1 })],
    ['a form', 201, (http) => http.post('/v2/rest/v1/echo').set(pass).type('form').send('a[b]=1')],
    [
      'its size limit',
      413,
      (http) =>
        http
          .post('/v2/rest/v1/echo')
          .set(pass)
          .send({ a: 'x'.repeat(200_000) }),
    ],
    ['another method on its path', 404, (http) => http.get('/v2/rest/v1/echo').set(pass)],
    ['an error', 500, (http) => http.get('/v2/broken').set(pass)],
    ['an unknown path', 404, (http) => http.get('/v2/health/other')],
    ['a path outside the prefix', 404, (http) => http.get('/rest/v1/notes')],
    ['a part that is left out', 404, (http) => http.get('/v2/metrics')],
    ['a preflight', 204, (http) => http.options('/v2/broken').set(pass).set('Access-Control-Request-Method', 'GET')],
  ])('answers %s as it does without Rowgate', async (_, status, send) => {
    const answerOf = async ({ url }: typeof host) => {
      const { status, headers, text } = await send(supertest(url));
      return { status, headers: { ...headers, date: '' }, text };
    };
    const expected = await answerOf(alone);
    expect(expected.status).toBe(status);
    expect(await answerOf(host)).toEqual(expected);
  });

  it('keeps its document, its registry, its logger and the built-ins', () => {
    const pathsOf = ({ app }: typeof host) =>
      SwaggerModule.createDocument(app, { openapi: '3.0.0', info: { title: '', version: '' } }).paths;
    expect(pathsOf(host)).toEqual(pathsOf(alone));
    expect(register.getMetricsAsArray()).toEqual([]);
    new Logger('Host').log('still mine');
    expect(logged.at(-1)).toBe('still mine');
    expect(AsyncResource).toHaveProperty('bind', bind);
  });
});

describe("Rowgate's routes", () => {
  it("keep every digit, and pass by the host's guard, pipe and interceptor but not its middleware", async () => {
    const row = '{"id":9007199254740993,"amount":0.10000000000000000000001}';
    const { text, headers } = await project.service.post('/rest/v1/notes?select=id,amount').type('json').send(row);
    expect(text).toBe(`[${row}]`);
    expect(headers['x-host-middleware']).toBe('ran');
  });

  it('read forms themselves, and have their own size limit', async () => {
    await project.service.post('/rest/v1/notes').type('form').send('id=2&text=a').expect(201);
    await project.service
      .post('/rest/v1/notes')
      .send({ id: 3, text: 'x'.repeat(200_000) })
      .expect(201);
    const { status, body } = await project.service.post('/rest/v1/notes').send({ id: 4, text: 'x'.repeat(400_001) });
    expect([status, body.hostError]).toEqual([413, undefined]);
  });

  it('keep their guard and their errors', async () => {
    const { status, body } = await supertest(host.url).get('/v2/rest/v1/notes');
    expect([status, Object.keys(body)]).toEqual([401, ['code', 'message', 'details', 'hint']]);
  });

  it('name the prefix in links and documents', async () => {
    const created = await project.service.post('/rest/v1/notes').set('Prefer', 'return=headers-only').send({ id: 5 });
    expect(created.headers.location).toBe('/v2/rest/v1/notes?id=eq.5');
    expect((await project.service.get('/rest/v1/')).body.servers).toEqual([{ url: '/v2/rest/v1' }]);
    expect((await project.service.get('/docs/admin.json')).body.servers).toEqual([{ url: '/v2' }]);
  });
});

it('serves a single database under a prefix, and closes its connections with the host', async () => {
  const single = await createDatabase();
  await single.query(`create table things (id int); insert into things values (1)`);
  const singleDatabase = { 'db-schemas': ['public'], 'db-anon-role': new URL(single.url).username };
  const { app, url } = await startHost({
    imports: [RowgateModule.forRoot({ databaseUrl: single.url, logLevel: 'silent', prefix: 'data/', singleDatabase })],
  });
  const sessions = async () =>
    (
      await single.query(
        `select from pg_stat_activity where datname = current_database() and backend_type = 'client backend'`,
      )
    ).rowCount;
  try {
    await supertest(url)
      .get('/data/rest/v1/things')
      .expect(200, [{ id: 1 }]);
    await supertest(url).get('/things').expect(404);
    expect(await sessions()).toBeGreaterThan(1);
  } finally {
    await app.close();
  }
  await eventually(async () => expect(await sessions()).toBe(1));
  await single.drop();
});

describe('at start', () => {
  it.each<[object, RegExp]>([
    [{ poolSize: 0 }, /poolSize must be a whole number from 1/],
    [{ adminToken: undefined }, /adminToken is required/],
    [{ port: 80 }, /port is not an option/],
    [{ prefix: ':tenant' }, /prefix: must be a plain path/],
    [{ corsOrigins: [] }, /corsOrigins must list an origin/],
    [{ singleDatabase: { 'db-shemas': 'api' } }, /no setting "db-shemas"/],
  ])('the options %j are refused', (given, message) => {
    expect(() => readOptions({ ...optionsFor(database), ...given })).toThrow(message);
  });

  it("the host's variables are not read", () => {
    jest.replaceProperty(process, 'env', { ...process.env, POOL_SIZE: '3', PORT: 'socket', PGRST_DB_SCHEMAS: 'api' });
    const options: RowgateOptions = { ...optionsFor(database), trustedProxies: ['10.0.0.0/8', '::1'] };
    const { config } = readOptions(options);
    jest.restoreAllMocks();
    expect([config.poolSize, config.singleDatabase, config.trustedProxies]).toEqual([
      10,
      undefined,
      options.trustedProxies,
    ]);
  });

  it('a resource that is no singleton is refused', async () => {
    @Resource('notes')
    class Notes {}
    const providers = [{ provide: Notes, useClass: Notes, scope: Scope.REQUEST }];
    await expect(startHost({ imports: [RowgateModule.forRoot(optionsFor(database))], providers })).rejects.toThrow(
      "@Resource('notes') must be a singleton",
    );
  });
});
