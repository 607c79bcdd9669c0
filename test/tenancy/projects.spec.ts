import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { verify } from 'jsonwebtoken';
import { startApp, type TestApp } from '../support';
import { changesDuring, findKey, PROJECTS } from './helpers';

let app: TestApp;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

const create = (body: object) => app.admin.post(PROJECTS).send({ name: 'Acme', ...body });
const update = (id: string, body: object) => app.admin.patch(`${PROJECTS}/${id}`).send(body);
const newSecret = () => randomBytes(24).toString('hex');

describe('creating a project', () => {
  it('answers with its schema and keys, and never shows a secret again', async () => {
    const secret = newSecret();
    const { body } = await create({ id: 'acme', jwt: { secret, issuer: 'me' } }).expect(201);
    expect(body).toMatchObject({
      id: 'acme',
      schema: 'proj_acme',
      tier: 'free',
      jwt: { hasSecret: true, issuer: 'me' },
    });
    expect(body.keys).toEqual({
      anon: expect.stringMatching(/^rg_anon_\w{48}$/),
      service: expect.stringMatching(/^rg_service_\w{48}$/),
    });

    const { rows } = await app.database.query(`select login_password from rowgate.projects where id = 'acme'`);
    const later = await Promise.all(
      ['', '/acme', '/acme/keys'].map((path) => app.admin.get(PROJECTS + path).expect(200)),
    );
    const shown = later.map(({ text }) => text).join();
    expect(later[0]!.body).toContainEqual(later[1]!.body);
    for (const hidden of [secret, body.keys.anon, body.keys.service, rows[0].login_password])
      expect(shown).not.toContain(hidden);
    expect(JSON.stringify(body)).not.toContain(secret);
  });

  it('keeps the roles of the longest id apart', async () => {
    const { body } = await create({ id: 'x'.repeat(32) }).expect(201);
    const { rowCount } = await app.database.query('select from pg_roles where rolname::text = any($1::text[])', [
      Object.values(body.roles),
    ]);
    expect(rowCount).toBe(5);
  });

  it('lets one of several requests for an id win', async () => {
    const answers = await Promise.all([1, 2, 3, 4].map(() => create({ id: 'contested' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
  });

  it('does not adopt a schema that exists', async () => {
    await app.database.query('create schema proj_squatter');
    expect((await create({ id: 'squatter' }).expect(409)).body.code).toBe('RG402');
  });

  it('leaves nothing behind when its last step fails', async () => {
    const id = `doomed_${randomBytes(4).toString('hex')}`;
    await app.database.query(`alter table rowgate.keys add constraint sabotage check (project_id <> '${id}')`);
    await create({ id }).expect(500);
    const { rows } = await app.database.query(`
      select rolname::text from pg_roles where rolname like '%${id}%'
      union select nspname from pg_namespace where nspname like '%${id}%'
      union select id from rowgate.projects where id = '${id}'`);
    expect(rows).toEqual([]);
  });

  it.each([
    [{ name: undefined }, 'name'],
    [{ name: 'a\u0000b' }, 'name'],
    [{ name: '\ud800' }, 'name'],
    [{ id: 'Upper' }, 'id'],
    [{ id: 'a\n' }, 'id'],
    [{ id: 'x'.repeat(33) }, 'id'],
    [{ tier: 'gold' }, 'tier'],
    [{ teir: 'pro' }, 'teir'],
    [{ settings: { maxRows: 0 } }, 'maxRows'],
    [{ settings: { maxrows: 5 } }, 'maxrows'],
    [{ jwt: {} }, 'jwksUrl'],
    [{ jwt: { secret: 'short' } }, 'secret'],
  ])('refuses %j and names %s', async (body, field) => {
    expect((await create(body).expect(400)).text).toContain(field);
  });

  it('needs the admin token', async () => {
    const { keys } = await app.createProject();
    await app.http.post(PROJECTS).set('Authorization', `Bearer ${keys.service}`).send({ name: 'x' }).expect(401);
  });
});

describe('what requests see of a project', () => {
  it.each([
    ['free', '5000', 2],
    ['pro', '15000', 3],
    ['enterprise', '30000', 5],
  ])('follows the tier %s', async (tier, timeout, depth) => {
    const { keys, schema } = await app.createProject({ tier });
    const { tenant } = (await findKey(app, keys.anon))!.project;
    expect(tenant).toMatchObject({ databaseSettings: { statement_timeout: timeout }, maxEmbedDepth: depth });
    expect([...tenant.profiles]).toEqual([
      ['public', schema],
      [schema, schema],
    ]);
  });

  it('is one object for all its keys until it changes', async () => {
    const { id, keys } = await app.createProject({ preset: 'postgrest', settings: { maxRows: 7 } });
    const before = (await findKey(app, keys.anon))!.project;
    expect((await findKey(app, keys.service))!.project).toBe(before);
    expect(before.tenant.settings).toMatchObject({ maxRows: 7, requireFilter: false, aggregates: false });

    expect(await changesDuring(app, () => update(id, { settings: { aggregates: true } }).expect(200))).toEqual([
      `project:${id}`,
    ]);
    const after = (await findKey(app, keys.anon))!.project;
    expect(after.tenant.settings).toMatchObject({ maxRows: 7, requireFilter: false, aggregates: true });
    expect(after.jwt).toEqual(before.jwt);

    await update(id, { jwt: null }).expect(200);
    expect((await findKey(app, keys.anon))!.project.jwt).toBeNull();
  });

  it.each(['nobody', 'a%00b', "x'--"])('is a 404 on every route for the id %s', async (id) => {
    const answers = await Promise.all([
      ...['', '/keys', '/keys/1', '/migrations', '/migrations/a'].map((path) =>
        app.admin.get(`${PROJECTS}/${id}${path}`),
      ),
      update(id, {}),
      app.admin.delete(`${PROJECTS}/${id}?confirm=${id}`),
      app.admin.post(`${PROJECTS}/${id}/keys`).send({ role: 'anon' }),
      app.admin.post(`${PROJECTS}/${id}/migrations`).send({ name: 'a', sql: '' }),
    ]);
    expect(new Set(answers.map(({ status, body }) => `${status} ${body.code}`))).toEqual(new Set(['404 RG401']));
  });
});

describe('projects that trust one signing key', () => {
  it.each([
    [{}, {}, 409],
    [{ audience: 'a' }, {}, 409],
    [{ audience: 'a' }, { audience: 'a' }, 409],
    [{ issuer: 'a' }, { issuer: 'b' }, 409],
    [{ claims: { org: 'a' } }, { claims: { team: 'b' } }, 409],
    [{ claims: { org: 'a' } }, { claims: { org: 'a', team: 'b' } }, 409],
    [{ audience: 'a' }, { claims: { org: 'a' } }, 409],
    [{ audience: 'a' }, { audience: 'b' }, 201],
    [{ audience: 'a', claims: { org: 'a' } }, { audience: 'a', claims: { org: 'b' } }, 201],
  ])('%j then %j is a %i', async (first, second, status) => {
    const secret = newSecret();
    await create({ jwt: { secret, ...first } }).expect(201);
    await create({ jwt: { secret, ...second } }).expect(status);
  });

  it('are found however the key is spelled', async () => {
    const { publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    await create({ jwt: { publicKey: publicKey.export({ type: 'spki', format: 'pem' }) } }).expect(201);
    await create({ jwt: { publicKey: JSON.stringify(publicKey.export({ format: 'jwk' })) } }).expect(409);
  });

  it('cannot come about by updates, even at once', async () => {
    const projects = await Promise.all([1, 2, 3, 4].map(() => app.createProject()));
    const jwt = { secret: newSecret() };
    const answers = await Promise.all(projects.map(({ id }) => update(id, { jwt })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    await update(answers.find(({ ok }) => ok)!.body.id, { jwt }).expect(200);
  });
});

describe('development tokens', () => {
  it("meet the project's demands", async () => {
    const secret = newSecret();
    const { id } = await app.createProject({ jwt: { secret, audience: 'app', issuer: 'us', claims: { org: 'acme' } } });
    const { body } = await app.admin
      .post(`${PROJECTS}/${id}/tokens`)
      .send({ claims: { sub: 'u1' } })
      .expect(201);
    expect(verify(body.token, secret)).toMatchObject({
      sub: 'u1',
      aud: 'app',
      iss: 'us',
      org: 'acme',
      exp: expect.any(Number),
    });
  });

  it.each([5000, 50_000])('have no room for claims nested %i deep', async (depth) => {
    const { id } = await app.createProject();
    const body = `{"claims": {"a": ${'['.repeat(depth)}${']'.repeat(depth)}}}`;
    await app.admin.post(`${PROJECTS}/${id}/tokens`).type('json').send(body).expect(400);
  });

  it('need a secret', async () => {
    const { id } = await app.createProject({ jwt: null });
    expect((await app.admin.post(`${PROJECTS}/${id}/tokens`).send({}).expect(409)).body.code).toBe('RG408');
  });
});
