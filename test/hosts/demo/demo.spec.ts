import { exec } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { prepareDemo } from '@hosts/demo/demo';
import { DEMO_USER } from '@hosts/demo/demo-rows';
import { createTempDir, ensureBuilt, runCli, startApp, startProcess, type TestApp } from '../../support';
import { deleteProject, PROJECTS } from '../../tenancy/helpers';

ensureBuilt();

const printed = (text: string, name: string) => new RegExp(`^${name}=(.+)$`, 'm').exec(text)![1]!;

it('is introduced at each start by curl lines that work when pasted', async () => {
  const dataDir = createTempDir();
  const env = { DATA_DIR: dataDir.path };
  let server = startProcess(env);
  try {
    const url = await server.ready();
    const { stdout } = server.output;
    const answers = [];
    for (const line of stdout.match(/^curl .*/gm)!) {
      answers.push(JSON.parse((await promisify(exec)(line, { env: { PATH: process.env.PATH } })).stdout));
    }
    const threeWith = (fields: object) => Array.from({ length: 3 }, () => expect.objectContaining(fields));
    expect(answers).toHaveLength(5);
    expect(answers[0]).toEqual(threeWith({ status: 'active', user_id: null }));
    expect(answers[1][0]).toMatchObject({ customer: { name: expect.any(String) } });
    expect(answers[1][0].order_items[0].product).toEqual({ name: expect.any(String) });
    expect(answers[2]).toEqual(threeWith({ user_id: DEMO_USER.sub }));
    expect(answers[3]).toMatchObject([{ id: 151, title: 'Try Rowgate' }]);
    expect(answers[4][0]).toEqual({ name: 'Espresso beans', _distance: expect.closeTo(0) });
    expect(stdout).toContain(`${url}/docs`);
    expect(statSync(join(dataDir.path, 'demo-keys.json')).mode & 0o777).toBe(0o600);

    await server.stop('SIGKILL');
    server = startProcess(env);
    await server.ready();
    expect(printed(server.output.stdout, 'ANON_KEY')).toBe(printed(stdout, 'ANON_KEY'));
    // The command line finds the server and its admin token in the data directory.
    expect(JSON.parse((await runCli(env, ['project', 'list'])).stdout)).toMatchObject([{ id: 'demo' }]);
  } finally {
    await server.stop();
    dataDir.remove();
  }
});

describe('after a start that was killed before it had tables', () => {
  const dataDir = createTempDir();
  let app: TestApp;
  let welcome: string;
  beforeAll(async () => {
    app = await startApp();
    await app.createProject({ id: 'demo' });
    welcome = await prepareDemo(app.app, dataDir.path, app.url);
  });
  afterAll(async () => {
    await app.close();
    dataDir.remove();
  });

  const call = (method: 'get' | 'post' | 'patch' | 'delete', path: string, key = 'ANON_KEY') =>
    app.http[method](`/rest/v1/${path}`).set('Authorization', `Bearer ${printed(welcome, key)}`);

  it.each([
    'todos',
    'todos?status=eq.active&order=created_at.desc&limit=10',
    'todos?deleted_at=is.null',
    'todos?order=created_at.desc.nullslast,title.asc',
    'todos?status=in.(active,pending,review)&limit=20&offset=40',
    'orders?select=id,total,customer(name,email)&status=eq.active&order=created_at.desc&limit=20',
    'customers?select=id,name,orders(id,amount,product(name))',
    'users?select=id,name,orders(id,amount,product(name))',
    'users?role=in.(admin,editor,moderator)',
    'users?role=not.eq.admin&role=neq.admin&age=gt.18&score=lte.100&name=like.*smith*&active=is.true',
    'users?email=ilike.*@example.com',
    'users?or=(status.eq.active,role.eq.admin)&and=(age.gte.18,verified.is.true)',
    'products?or=(price.lt.10,category.eq.sale)',
    'products?price=gte.10.00&quantity=lt.5',
    'products?select=name,embedding,tags!inner(name)',
  ])('has rows for %s', async (path) => {
    expect((await call('get', path).expect(200)).body.length).toBeGreaterThan(0);
  });

  it('takes writes from the service key', async () => {
    const todo = { title: 'Buy groceries', status: 'pending' };
    await call('post', 'todos', 'SERVICE_KEY').send([todo, todo]).expect(201);
    await call('post', 'todos', 'SERVICE_KEY')
      .set('Prefer', 'return=minimal')
      .send({ title: 'Quick task' })
      .expect(201, '');
    const updated = await call('patch', 'todos?id=eq.123', 'SERVICE_KEY').send({ status: 'completed' }).expect(200);
    expect(updated.body).toMatchObject([{ id: 123, status: 'completed' }]);
    expect((await call('delete', 'todos?status=eq.archived', 'SERVICE_KEY').expect(200)).body).not.toEqual([]);
  });

  it("shows a user's new to-do to that user alone", async () => {
    const asUser = (method: 'get' | 'post', path: string) =>
      call(method, path, 'USER_TOKEN').set('apikey', printed(welcome, 'ANON_KEY'));
    await asUser('post', 'todos').send({ title: 'Mine' }).expect(201);
    await asUser('get', 'todos?select=user_id&title=eq.Mine').expect(200, [{ user_id: DEMO_USER.sub }]);
    await call('get', 'todos?title=eq.Mine').expect(200, []);
  });

  it('stays deleted once it is deleted', async () => {
    await deleteProject(app, 'demo').expect(204);
    expect(await prepareDemo(app.app, dataDir.path, app.url)).toContain('demo-keys.json');
    await app.admin.get(PROJECTS).expect(200, []);
  });
});
