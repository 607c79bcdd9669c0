import { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { Injectable, Module, type NestApplicationOptions, type OnModuleInit } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  ExactNumber,
  type HookContext,
  InvalidFields,
  Resource,
  type Row,
  Rowgate,
  RowgateError,
  RowgateModule,
  type RowgateOptions,
} from '../../../src';
import { apiClient, createDatabase, eventually, type TestDatabase } from '../../support';
import { optionsFor, startHost } from './host';

const SQL = `
  create table notes (
    id bigint primary key, owner text default auth.jwt() ->> 'sub', text text, secret text, shelf text default 'open'
  );
  create table tags (id int primary key, note_id bigint references notes);
  create function nap() returns int language sql stable as 'select 1 from pg_sleep(4)';
  alter table notes enable row level security;
  create policy own on notes to authenticated using (owner = auth.jwt() ->> 'sub');
  grant select, insert on notes, tags to authenticated;
  insert into notes values (1, 'ada', 'first', 's', 'open'), (9007199254740993, 'ada', 'large', 's', 'open'),
    (3, 'bo', 'theirs', 's', 'open'), (4, 'ada', 'shelved', 's', 'attic');`;

@Resource('notes')
class Notes {
  scope({ request }: HookContext) {
    return { shelf: { $eq: request.headers['x-shelf'] ?? 'open' } };
  }

  changeset(row: Row) {
    if (row.text === '') throw new InvalidFields({ text: 'must not be empty' });
    return row;
  }

  afterLoad(row: Row) {
    return { ...row, text: String(row.text).toUpperCase() };
  }
}

const TEXTS = { from: 'notes', select: ['text'], order: [{ column: 'id' }] };

let database: TestDatabase;
let host: Awaited<ReturnType<typeof startHost>>;
let rowgate: Rowgate;

beforeAll(async () => {
  database = await createDatabase();
  const options = { ...optionsFor(database), maxOperations: 3, maxBodyBytes: 4096 };
  host = await startHost({ imports: [RowgateModule.forRoot(options)], providers: [Notes] });
  rowgate = host.app.get(Rowgate);
});
afterAll(async () => {
  await host.app.close();
  await database.drop();
});

async function signUp(fields: object = {}) {
  const { id: project, keys } = await rowgate.createProject({ name: 'Notes', ...fields });
  await rowgate.migrate(project, { name: 'first', sql: SQL });
  return { project, keys, ada: { project, user: { sub: 'ada' } }, service: { project, service: true } };
}

const refusal = (code: string, status: number) => expect.objectContaining({ code, status });

test('a project made at sign-up is served over HTTP, and a migration applies once', async () => {
  const { project, keys } = await signUp({ id: 'acme' });
  await apiClient(host.url).http.get('/rest/v1/tags').set('apikey', keys.service).expect(200, []);
  expect(await rowgate.migrate(project, { name: 'first', sql: SQL })).toMatchObject({ applied: false });
  await expect(rowgate.createProject({ name: 'Again', id: 'acme' })).rejects.toMatchObject({ status: 409 });
  await expect(rowgate.createProject({ name: 'Bad', id: 'No!' })).rejects.toThrow('$.id');
});

test('a query runs as its user, under row security and hooks, and loses no digit', async () => {
  const { project, ada, service } = await signUp();
  expect(await rowgate.query(ada, { ...TEXTS, select: ['id', 'text'], $meta: { count: 'exact' } })).toEqual({
    data: [
      { id: 1, text: 'FIRST' },
      { id: new ExactNumber('9007199254740993'), text: 'LARGE' },
    ],
    count: 2,
    truncated: false,
  });
  const byKey = { ...TEXTS, where: { id: { $eq: 9007199254740993n } } };
  expect((await rowgate.query(ada, byKey)).data).toEqual([{ text: 'LARGE' }]);
  expect((await rowgate.query({ project, user: { sub: 'bo' } }, TEXTS)).data).toEqual([{ text: 'THEIRS' }]);
  expect((await rowgate.query(service, TEXTS)).data).toHaveLength(3);
  expect((await rowgate.query({ ...ada, service: true }, TEXTS)).data).toHaveLength(2);
  await expect(rowgate.query({ project }, TEXTS)).rejects.toEqual(refusal('42501', 401));
});

test('hooks get the request that is handed on', async () => {
  const { ada } = await signUp();
  const request = Object.assign(new IncomingMessage(new Socket()), { headers: { 'x-shelf': 'attic' } });
  expect((await rowgate.query({ ...ada, request }, TEXTS)).data).toEqual([{ text: 'SHELVED' }]);
});

test('a transaction is all or none, and its refs work', async () => {
  const { ada } = await signUp();
  const note = (id: number, text: string) => ({ type: 'insert', from: 'notes', values: { id, text } });
  const tag = { type: 'insert', from: 'tags', values: { id: 1 }, refs: { note_id: '0.id' } };
  const failure = rowgate.transaction(ada, { operations: [note(10, 'kept?'), tag, note(11, '')] });
  await expect(failure).rejects.toBeInstanceOf(RowgateError);
  await expect(failure).rejects.toEqual(refusal('RG800', 422));

  const { results } = await rowgate.transaction(ada, { operations: [note(10, 'kept'), tag] });
  expect(results[1]).toEqual({ data: [{ id: 1, note_id: 10 }], count: 1 });
});

test("a project's access policy binds a user from the moment it is saved", async () => {
  const { project, ada, service } = await signUp();
  const secrets = { from: 'notes', select: ['secret'] };
  expect((await rowgate.query(ada, secrets)).data).toHaveLength(2);
  const rule = { operations: ['read'], read_columns: { except: ['secret'] }, filter: { id: { eq: 1 } } };
  await apiClient(host.url)
    .admin.put(`/admin/v1/projects/${project}/policy`)
    .send({ tables: { notes: rule } })
    .expect(200);
  expect((await rowgate.query(ada, TEXTS)).data).toEqual([{ text: 'FIRST' }]);
  await expect(rowgate.query(ada, secrets)).rejects.toThrow('secret');
  expect((await rowgate.query(service, secrets)).data).toHaveLength(3);
});

test('limits hold: rows, rate, operations and size', async () => {
  const { ada } = await signUp({ settings: { maxRows: 1, rateLimit: { limit: 2, by: 'user' } } });
  expect(await rowgate.query(ada, TEXTS)).toMatchObject({ data: [{ text: 'FIRST' }], truncated: true });
  await expect(rowgate.transaction(ada, { operations: Array(4).fill(TEXTS) })).rejects.toMatchObject({ status: 400 });
  await expect(rowgate.query(ada, TEXTS)).rejects.toMatchObject({ status: 429 });
  const large = { ...TEXTS, where: { text: { $eq: 'x'.repeat(5000) } } };
  await expect(rowgate.query(ada, large)).rejects.toMatchObject({ status: 413 });
});

test('a write outdates the response cache, whose entries for routes and for code stay apart', async () => {
  const { keys, service } = await signUp({ settings: { cache: { tags: 60 } } });
  const overHttp = () =>
    apiClient(host.url).http.post('/rest/v1/_query').set('apikey', keys.service).send({ from: 'tags' });
  await eventually(() => overHttp().expect('X-Cache', 'HIT').expect([]));
  expect((await rowgate.query(service, { from: 'tags' })).data).toEqual([]);
  await rowgate.query(service, { type: 'insert', from: 'tags', values: { id: 5 } });
  await overHttp().expect([{ id: 5, note_id: null }]);
  expect((await rowgate.query(service, { from: 'tags' })).data).toEqual([{ id: 5, note_id: null }]);
});

test('a signal stops a read in PostgreSQL', async () => {
  const { service } = await signUp();
  const controller = new AbortController();
  const read = rowgate.query({ ...service, signal: controller.signal }, { type: 'rpc', function: 'nap' });
  const naps = `select from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`;
  await eventually(async () => (await database.query(naps)).rowCount === 1);
  controller.abort();
  await expect(read).rejects.toMatchObject({ status: 499 });
});

test('mistakes are refused by name', async () => {
  const { project, ada } = await signUp();
  await expect(rowgate.query({ user: { sub: 'ada' } }, TEXTS)).rejects.toThrow('Name the project');
  await expect(rowgate.query({ project: 'nobody' }, TEXTS)).rejects.toMatchObject({ status: 404 });
  await expect(rowgate.query(ada, { ...TEXTS, where: { id: { $eq: undefined } } })).rejects.toThrow('Undefined');
  await expect(rowgate.query({ project, user: { sub: 'a\ud800' } }, TEXTS)).rejects.toThrow('surrogate');
  await apiClient(host.url).admin.delete(`/admin/v1/projects/${project}?confirm=${project}`).expect(204);
  await expect(rowgate.query(ada, TEXTS)).rejects.toMatchObject({ status: 404 });
});

describe('in an application that serves no HTTP', () => {
  async function startWorker(options: RowgateOptions, atStart: (service: Rowgate) => Promise<unknown>) {
    @Injectable()
    class Job implements OnModuleInit {
      result: unknown;
      constructor(private readonly service: Rowgate) {}
      async onModuleInit() {
        this.result = await atStart(this.service);
      }
    }
    @Module({ providers: [Job] })
    class JobsModule {}
    @Module({ imports: [JobsModule, RowgateModule.forRoot({ ...options, isGlobal: true })], providers: [Notes] })
    class WorkerModule {}
    const quiet: Readonly<NestApplicationOptions> = { logger: false, abortOnError: false };
    const app = await NestFactory.createApplicationContext(WorkerModule, quiet);
    return { app, result: app.get(Job).result };
  }

  test('any module may query from its start, with hooks, until the application closes', async () => {
    const { ada } = await signUp();
    const { app, result } = await startWorker(optionsFor(database), (service) => service.query(ada, TEXTS));
    await app.close();
    expect(result).toMatchObject({ data: [{ text: 'FIRST' }, { text: 'LARGE' }] });
    await expect(app.get(Rowgate).query(ada, TEXTS)).rejects.toThrow('closed');
  });

  test('a factory is refused, since resources may not exist yet', async () => {
    const early = { provide: 'early', inject: [Rowgate], useFactory: (service: Rowgate) => service.query({}, TEXTS) };
    const starting = startHost({ imports: [RowgateModule.forRoot(optionsFor(database))], providers: [early] });
    await expect(starting).rejects.toThrow('from onModuleInit on');
  });

  test('in a single database, the claims name the role', async () => {
    const role = `reader_${database.name}`;
    await database.query(`
      create role ${role}; create schema api; grant usage on schema api to ${role};
      create view api.me as select current_user::text as name; grant select on api.me to ${role}`);
    const options = { ...optionsFor(database), singleDatabase: { 'db-schemas': 'api' } };
    const { app } = await startWorker(options, () => Promise.resolve());
    try {
      const service = app.get(Rowgate);
      const me = { from: 'me' };
      await eventually(async () =>
        expect((await service.query({ user: { role } }, me)).data).toEqual([{ name: role }]),
      );
      await expect(service.query({}, me)).rejects.toMatchObject({ status: 401 });
      await expect(service.query({ service: true }, me)).rejects.toThrow('no service key');
      await expect(service.createProject({ name: 'No' })).rejects.toThrow('no projects');
    } finally {
      await app.close();
    }
  });
});
