import { createHash, randomUUID } from 'node:crypto';
import { createFixture } from '../../hosts/single-database/fixtures';
import { type Agent, eventually, startApp, type TestApp, type TestProject } from '../../support';

const SQL = `
  create table notes (id int generated always as identity primary key, text text check (text <> 'bad'));
  grant select, insert on notes to anon, authenticated;
  create function add_slowly(text text) returns int set default_transaction_isolation = 'repeatable read'
    begin atomic select pg_sleep(0.2); insert into notes (text) values (text) returning id; end;
  create function run(statement text) returns void language plpgsql as $$ begin execute statement; end $$;
  create table audited (id int);
  create function note_role() returns trigger language plpgsql
    as $$ begin insert into notes (text) values (current_user); return null; end $$;
  create constraint trigger late after insert on audited initially deferred for each row execute function note_role();`;

let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp();
  project = await server.createProject({ sql: SQL, settings: { anonWrites: true, txEnd: 'commit-allow-override' } });
});
afterAll(() => server.close());

const post = (key: string, body: object = { text: key }, agent: Agent = project.service, path = 'notes') =>
  agent.post(`/rest/v1/${path}`).set('Idempotency-Key', key).send(body);
const written = async (text: string) => (await project.service.get(`/rest/v1/notes?text=eq.${text}`)).body.length;
const records = async (id: string) =>
  (await server.database.query('select from rowgate_idempotency.records where project_id = $1', [id])).rowCount;

describe('Idempotency-Key', () => {
  it.each(['representation', 'headers-only'])('replays the whole answer of return=%s', async (content) => {
    const send = () => post(content, { text: `é${content}` }).set('Prefer', `return=${content}`);
    const [first, second] = [await send().expect(201), await send().expect(201)];
    expect(first.headers['idempotent-replayed']).toBeUndefined();
    expect(second.text).toBe(first.text);
    const ofThisExchange = {
      date: expect.any(String),
      'x-request-id': expect.any(String),
      'x-response-time': expect.any(String),
    };
    expect(second.headers).toEqual({ ...first.headers, ...ofThisExchange, 'idempotent-replayed': 'true' });
    expect(await written(`%C3%A9${content}`)).toBe(1);
  });

  it.each(['notes', 'rpc/add_slowly'])('writes once in a race to %s', async (path) => {
    const key = randomUUID();
    const answers = await Promise.all(Array.from({ length: 6 }, () => post(key, undefined, undefined, path)));
    expect(new Set(answers.map(({ status, text }) => `${status} ${text}`)).size).toBe(1);
    expect(answers.filter(({ headers }) => headers['idempotent-replayed'])).toHaveLength(5);
    expect(await written(key)).toBe(1);
  });

  it.each(['_query', '_transaction'])('covers %s', async (path) => {
    const insert = (text: string) => ({ type: 'insert', from: 'notes', values: { text } });
    const send = (text: string) =>
      post(
        path,
        path === '_query' ? insert(text) : { operations: [insert(text)], isolation: 'serializable' },
        undefined,
        path,
      );
    await send('bad').expect(400);
    const answers = await Promise.all([send(path), send(path), send(path)]);
    expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
    await send('other').expect(422);
    expect(await written(path)).toBe(1);
  });

  it('refuses the key for another request', async () => {
    await post('once', undefined, undefined, 'notes?text=eq.x').expect(201);
    for (const other of [
      () => post('once', { text: 'other' }, undefined, 'notes?text=eq.x'),
      () => post('once'),
      () => post('once', undefined, undefined, 'notes?text=eq.x').set('Prefer', 'return=minimal'),
      () => project.service.patch('/rest/v1/notes?text=eq.x').set('Idempotency-Key', 'once').send({ text: 'once' }),
    ]) {
      expect((await other().expect(422)).body.code).toBe('RG746');
    }
    expect([await written('once'), await written('other')]).toEqual([1, 0]);
  });

  it('stores nothing of a write that fails or is rolled back', async () => {
    await post('again', { text: 'bad' }).expect(400);
    await post('again', [{}, {}]).accept('application/vnd.pgrst.object+json').expect(406);
    await post('again').set('Prefer', 'tx=rollback').expect(201);
    await post('again').expect(201);
    expect(await written('again')).toBe(1);
  });

  it('keeps callers apart, and knows a user by a renewed token', async () => {
    const key = randomUUID();
    const users = [{ sub: 'a' }, { sub: 'b' }, { sub: 'a', tenant_id: 2 }, { email: 'c' }, { email: 'd' }];
    for (const agent of [project.anon, project.service, ...users.map(project.user)]) {
      await post(key, undefined, agent).expect(201);
    }
    await post(key, undefined, project.user({ sub: 'a', jti: 'new' })).expect('Idempotent-Replayed', 'true');
    expect(await written(key)).toBe(7);
  });

  it('replays for a token that was only renewed, and for no other claims', async () => {
    const claims = { sub: 'a', org_id: 1, role: 'admin', scope: 'read write', app: { roles: ['x', 'y'], plan: 'pro' } };
    const send = (other: object) => post('claims', undefined, project.user({ ...claims, ...other }));
    await send({}).expect(201);
    const renewed = { nbf: 1, iat: 2, jti: 'j', uti: 'u', aio: 'a', session_id: 's', auth_time: 3, fva: [4, -1] };
    const reordered = { scope: 'write read', app: { plan: 'pro', roles: ['y', 'x'] } };
    for (const other of [renewed, reordered]) await send(other).expect('Idempotent-Replayed', 'true');
    for (const other of [{ org_id: 2 }, { role: 'clerk' }, { scope: 'read' }, { app: { roles: ['x'], plan: 'pro' } }]) {
      expect([other, (await send(other)).body.code]).toEqual([other, 'RG746']);
    }
    expect(await written('claims')).toBe(1);
  });

  it('replays on any instance, until a permission map, a policy or a grant is narrowed', async () => {
    const rule = { operations: ['read', 'create'], filter: { text: { neq: 'request.jwt.claims.sid' } } };
    const other = await server.createProject({ sql: SQL });
    const path = `/admin/v1/projects/${other.id}`;
    const changed = async (key: string, agent: Agent, narrow: () => PromiseLike<unknown>) => {
      await post(key, undefined, agent).expect(201);
      await post(key, undefined, agent).expect('Idempotent-Replayed', 'true');
      await narrow();
      await post(key, undefined, agent).expect(422);
    };
    const permissions = { notes: rule.operations };
    const { body: custom } = await server.admin.post(`${path}/keys`).send({ role: 'custom', permissions });
    await changed('map', other.withKey(custom.key), () =>
      server.admin
        .patch(`${path}/keys/${custom.id}`)
        .send({ permissions: { notes: ['create'] } })
        .expect(200),
    );
    const user = other.user({ sub: 'a', sid: 'one' });
    await changed('policy', user, () =>
      server.admin
        .put(`${path}/policy`)
        .send({ tables: { notes: rule } })
        .expect(200),
    );
    await changed('grant', user, async () => {
      const second = await startApp({ database: server.database });
      const credentials = { apikey: other.keys.anon, Authorization: `Bearer ${other.token({ sub: 'a', sid: 'one' })}` };
      const retry = second.http.post('/rest/v1/notes').set({ ...credentials, 'Idempotency-Key': 'grant' });
      await Promise.resolve(retry.send({ text: 'grant' }).expect('Idempotent-Replayed', 'true')).finally(second.close);
      // The policy filters by a claim that would otherwise not count.
      await post('grant', undefined, other.user({ sub: 'a', sid: 'two' })).expect(422);
      await other.migrate('revoke select on notes from authenticated');
    });
    await server.admin.delete(`${path}?confirm=${other.id}`).expect(204);
  });

  it('replays a record that holds the request alone, as the first release stored it', async () => {
    await post('stored').expect(201);
    const fingerprint = createHash('sha256').update('["POST","/rest/v1/notes",null]{"text":"stored"}').digest();
    const update = `update rowgate_idempotency.records set fingerprint = $1 where position('"stored"' in body) > 0`;
    expect((await server.database.query(update, [fingerprint])).rowCount).toBe(1);
    await post('stored').expect('Idempotent-Replayed', 'true');
    await post('stored', { text: 'other' }).expect(422);
  });

  it('replays a write whose If-Match it outdated itself', async () => {
    const url = `/rest/v1/notes?id=eq.${(await post('tagged')).body[0].id}`;
    const headers = { 'If-Match': (await project.service.get(url)).headers.etag!, 'Idempotency-Key': 'edit' };
    const edit = () => project.service.patch(url).set(headers).send({ text: 'edited' }).expect(200);
    await edit();
    await edit().expect('Idempotent-Replayed', 'true');
  });

  it('runs deferred triggers as the caller', async () => {
    await post('late', { id: 1 }, undefined, 'audited').expect(201);
    expect((await project.service.get('/rest/v1/notes?text=like.rg_*_service_*')).body).toHaveLength(1);
  });

  it('refuses a key that is empty, too long, or guessable among anonymous callers', async () => {
    const answers = [await post(''), await post('k'.repeat(256)), await post('1', undefined, project.anon)];
    expect(answers.map(({ body }) => body.code)).toEqual(['RG745', 'RG745', 'RG745']);
  });

  it('is refused by the SQL endpoint and in single-database mode', async () => {
    expect((await post('k', { query: 'select 1' }, undefined, 'sql').expect(400)).body.code).toBe('RG747');
    const fixture = await createFixture();
    try {
      await fixture.database.query('create table api.notes (text text); grant insert on api.notes to public');
      const { http } = await fixture.start();
      expect((await http.post('/notes').set('Idempotency-Key', randomUUID()).send({})).body.code).toBe('RG747');
    } finally {
      await fixture.close();
    }
  });
});

describe('the records', () => {
  it.each([
    'select * from rowgate_idempotency.records',
    `select * from rowgate_idempotency.claim('', '', '', 1)`,
    `select rowgate_idempotency.store('', 200, '{}', '')`,
  ])('are closed to %s', async (statement) => {
    await project.service.post('/rest/v1/rpc/run').send({ statement }).expect(403);
    const { status } = await project.service.post('/rest/v1/sql').send({ query: statement });
    expect([400, 403]).toContain(status);
  });

  it("are open to no role of a project, and the pool's login cannot list them", async () => {
    const { rows } = await server.database.query(`
      select rolname = (select authenticator from rowgate.installation) as pool,
             has_table_privilege(oid, 'rowgate_idempotency.records', 'select, insert, update, delete') as "table"
      from pg_roles where rolname like 'rg\\_%' and has_schema_privilege(oid, 'rowgate_idempotency', 'usage')`);
    expect(rows).toEqual([{ pool: true, table: false }]);
  });

  it('stop counting when they expire, and are swept', async () => {
    await post('old').expect(201);
    await server.database.query('update rowgate_idempotency.records set expires_at = now()');
    await post('old', { text: 'new' }).expect(201);
    await post('old', { text: 'new' }).expect('Idempotent-Replayed', 'true');
    const sweeper = await startApp({ database: server.database, env: { IDEMPOTENCY_TTL_MS: '100' } });
    await eventually(async () => (await records(project.id)) === 1).finally(sweeper.close);
  });

  it('go with their project', async () => {
    const other = await server.createProject({ sql: SQL });
    await post('old', undefined, other.service).expect(201);
    expect(await records(other.id)).toBe(1);
    await server.admin.delete(`/admin/v1/projects/${other.id}?confirm=${other.id}`).expect(204);
    expect(await records(other.id)).toBe(0);
  });
});
