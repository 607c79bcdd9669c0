import { startApp, type TestApp, type TestProject } from '../../support';

const schemaFor = (name: string) => `
  create table notes (id int primary key, body text, owner text);
  insert into notes values (1, '${name} of ann', 'ann'), (2, '${name} of ben', 'ben');
  alter table notes enable row level security;
  create policy own on notes to authenticated using (owner = auth.jwt()->>'sub');
  create type ${name}_kind as enum ('a');
  create function context() returns json stable return json_build_object(
    'role', current_user, 'path', current_setting('search_path'), 'timeout', current_setting('statement_timeout'),
    'claims', current_setting('request.jwt.claims')::json, 'sub', current_setting('request.jwt.claim.sub'),
    'email', current_setting('request.jwt.claim.email'), 'claimed', current_setting('request.jwt.claim.role'),
    'tenant', current_setting('app.current_tenant_id'), 'user', current_setting('app.current_user_id'),
    'request', current_setting('request.method') || ' ' || current_setting('request.path'),
    'headers', current_setting('request.headers')::json, 'cookies', current_setting('request.cookies')::json,
    'readOnly', current_setting('transaction_read_only'), 'left', current_setting('app.left_behind', true),
    'backend', pg_backend_pid());
  create function fail() returns void language plpgsql as $$ begin raise '${name} failed'; end $$;
  create function stall() returns void stable language sql as 'select pg_sleep(30)';
  create function cancel() returns void stable language plpgsql as $$ begin raise query_canceled; end $$;
  create function litter() returns void language plpgsql as $$ begin
    perform set_config('app.left_behind', '${name}', false);
    perform set_config('response.headers', '[{"X-Left": "${name}"}]', false);
  end $$;
  grant select, insert on notes to anon, authenticated;
  grant execute on all functions in schema proj_${name} to anon, authenticated;`;

let server: TestApp;
let red: TestProject;
let blue: TestProject;

beforeAll(async () => {
  server = await startApp({ env: { POOL_SIZE: '1', POOL_TIMEOUT_MS: '50000' } });
  red = await server.createProject({ id: 'red', sql: schemaFor('red') });
  blue = await server.createProject({ id: 'blue', tier: 'pro', sql: schemaFor('blue') });
});
afterAll(() => server.close());

describe('two projects on one connection', () => {
  it('keeps rows, claims and roles apart through failures and a timeout', async () => {
    const backends = new Set();
    const checks = (project: TestProject, sub: string) => [
      async () => {
        const { body } = await project.user({ sub }).get('/rest/v1/notes?select=body').expect(200);
        expect(body).toEqual([{ body: `${project.id} of ${sub}` }]);
      },
      () =>
        project
          .user({ sub })
          .post('/rest/v1/rpc/fail')
          .expect(400, new RegExp(`${project.id} failed`)),
      () => project.anon.get('/rest/v1/notes').expect(200, []),
      () => project.service.post('/rest/v1/notes').send({ id: 1 }).expect(409),
      async () => {
        const { body } = await project.anon.get('/rest/v1/rpc/context').expect(200);
        expect(body).toMatchObject({
          claims: { role: 'anon' },
          sub: '',
          user: '',
          path: expect.stringContaining(project.schema),
        });
        expect(body.role).toMatch(new RegExp(`${project.id}.*anon`));
        expect(body.claims.sub).toBeUndefined();
        backends.add(body.backend);
      },
      () => project.user({ sub }).get('/rest/v1/notes').set('Prefer', 'timezone=Nowhere/None').expect(400),
      async () => {
        const { body } = await project.service.get('/rest/v1/notes?select=body&order=id').expect(200);
        expect(body).toEqual([{ body: `${project.id} of ann` }, { body: `${project.id} of ben` }]);
      },
    ];
    const round = () => checks(red, 'ann').flatMap((check, index) => [check(), checks(blue, 'ben')[index]!()]);

    const before = [...round(), ...round()];
    const timedOut = red
      .user({ sub: 'ann' })
      .get('/rest/v1/rpc/stall')
      .then((response) => ({ status: response.status, ...response.body }));
    await Promise.all([...before, ...round(), ...round()]);
    expect(await timedOut).toMatchObject({
      status: 500,
      code: '57014',
      hint: expect.stringMatching(/tier allows a statement 5 s\. Filter on an indexed column/),
    });
    await Promise.all(round());
    expect(backends.size).toBe(1);
  });

  it('blames the tier for no other cancellation', async () => {
    const { body } = await red.service.get('/rest/v1/rpc/cancel').expect(500);
    expect(body).toMatchObject({ code: '57014', hint: null });
  });

  it('forgets what a function left in the session', async () => {
    await red.service.post('/rest/v1/rpc/litter').expect(204).expect('X-Left', 'red');
    const { body, headers } = await blue.anon.get('/rest/v1/rpc/context').expect(200);
    expect(body.left).toBe('');
    expect(headers['x-left']).toBeUndefined();
  });

  it('sets the whole context, without the key', async () => {
    const claims = { sub: 'ann', email: 'ann@example.com', tenant_id: 7 };
    const { body } = await blue
      .user(claims)
      .get('/rest/v1/rpc/context')
      .set('Cookie', 'theme=dark')
      .set('X-Mine', 'yes');
    expect(body).toMatchObject({
      claims,
      sub: 'ann',
      email: 'ann@example.com',
      claimed: 'authenticated',
      tenant: '7',
      user: 'ann',
      timeout: '15s',
      path: '"proj_blue", "extensions"',
      request: 'GET /rest/v1/rpc/context',
      headers: { 'x-mine': 'yes' },
      cookies: { theme: 'dark' },
      readOnly: 'on',
    });
    const both = await blue.service.get('/rest/v1/rpc/context').set('Authorization', `Bearer ${blue.keys.service}`);
    expect(both.body.claimed).toBe('service_role');
    expect(JSON.stringify(body)).not.toContain(blue.keys.anon);
    expect(both.text).not.toContain(blue.keys.service);
  });

  it("refuses a neighbour's schema as it does one that does not exist", async () => {
    const neighbour = await red.service.get('/rest/v1/notes').set('Accept-Profile', 'proj_blue').expect(406);
    const nobody = await red.service.get('/rest/v1/notes').set('Accept-Profile', 'proj_green').expect(406);
    expect(neighbour.body).toEqual(nobody.body);
    expect(neighbour.text).not.toContain('blue');
  });

  it.each([
    'regclass',
    '_regclass',
    'regrole',
    'regnamespace',
    'aclitem',
    'pg_class',
    'blue_kind',
    '"proj_blue.blue_kind"',
  ])('refuses a cast to %s', async (type) => {
    const { body } = await red.service.get(`/rest/v1/notes?select=body::${type}`).expect(400);
    expect(body).toMatchObject({ code: '42704' });
  });

  it('allows a cast to its own type', async () => {
    await red.service.get('/rest/v1/notes?select=owner::red_kind&id=eq.0').expect(200, []);
  });
});
