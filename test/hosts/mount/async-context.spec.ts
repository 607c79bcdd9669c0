import { AsyncLocalStorage } from 'node:async_hooks';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { type MiddlewareConsumer, Module, RequestMethod } from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';
import { Resource, RowgateModule } from '../../../src';
import { apiClient, createDatabase, type TestDatabase, type TestProject } from '../../support';
import { optionsFor, startHost } from './host';

const user = new AsyncLocalStorage<string>();

@Resource('notes')
class Notes {
  scope() {
    return { owner: { $eq: user.getStore() } };
  }

  afterLoad(row: object) {
    return { ...row, reader: user.getStore() };
  }
}

@Module({ providers: [Notes] })
class NotesModule {
  configure(consumer: MiddlewareConsumer) {
    const signIn = (request: Request, response: Response, next: NextFunction) => {
      if (request.get('x-user') === 'broken') {
        response.end = () => {
          throw new Error("The host's own fault");
        };
      }
      user.run(request.get('x-user') ?? '', next);
    };
    consumer.apply(signIn).forRoutes({ path: '{*rest}', method: RequestMethod.ALL });
  }
}

let database: TestDatabase;
let host: Awaited<ReturnType<typeof startHost>>;
let project: TestProject;

beforeAll(async () => {
  database = await createDatabase();
  host = await startHost({ imports: [RowgateModule.forRoot({ ...optionsFor(database), poolSize: 1 }), NotesModule] });
  project = await apiClient(host.url).createProject({
    sql: `create table notes (owner text primary key); insert into notes values ('ann'), ('bob'), ('cyd')`,
  });
  await project.service.get('/rest/v1/notes').set('X-User', 'ann').expect(200);
});

afterAll(async () => {
  await host.app.close();
  await database.drop();
});

/** Sends every request before the server can read one, so that they share a turn of its event loop. */
async function readTogether(users: string[]) {
  const sockets = users.map(() => connect(Number(new URL(host.url).port), '127.0.0.1'));
  // Once this is answered, the server has accepted the others.
  await project.service.get('/health/live');
  const answers = sockets.map((socket, index) => {
    const headers = `Host: shop\r\nConnection: close\r\napikey: ${project.keys.service}\r\nX-User: ${users[index]}`;
    socket.write(`GET /rest/v1/notes HTTP/1.1\r\n${headers}\r\n\r\n`);
    return text(socket);
  });
  return (await Promise.all(answers)).map((answer) => JSON.parse(answer.split('\r\n\r\n')[1] ?? 'null'));
}

test("hooks see their own request's AsyncLocalStorage, however requests arrive and queue", async () => {
  const users = ['ann', 'bob', 'cyd'];
  expect(await readTogether(users)).toEqual(users.map((owner) => [{ owner, reader: owner }]));
});

test("a host's middleware that breaks one answer breaks no other", async () => {
  expect(await readTogether(['broken', 'bob'])).toEqual([null, [{ owner: 'bob', reader: 'bob' }]]);
});
