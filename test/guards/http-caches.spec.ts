import supertest from 'supertest';
import { bearer, createFixture } from '../hosts/single-database/fixtures';
import {
  type CacheProgram,
  describeBehind,
  startApp,
  startHttpCache,
  type TestApp,
  type TestProject,
} from '../support';

const SET_HEADER = `
  create function with_header(name text, value text) returns text stable language sql as $$
    select set_config('response.headers', json_build_array(json_build_object(name, value))::text, true);
    select 'OWNER'
  $$;`;

const schemaOf = (owner: string) => `
  create table notes (id int primary key, text text, stars int);
  insert into notes values (1, '${owner}', 0);
  ${SET_HEADER.replace('OWNER', owner)}
  create function moved() returns void stable language plpgsql as $$ begin
    raise sqlstate 'PGRST' using message = '{"code": "gone", "message": "${owner}"}',
      detail = '{"status": 404, "headers": {"Cache-Control": "public, max-age=60"}}';
  end $$`;

let server: TestApp;
let ash: TestProject;
let birch: TestProject;

beforeAll(async () => {
  server = await startApp();
  ash = await server.createProject({ sql: schemaOf('of ash') });
  birch = await server.createProject({ sql: schemaOf('of birch') });
});
afterAll(() => server.close());

const withHeader = (name: string, value: string) => `/rpc/with_header?${String(new URLSearchParams({ name, value }))}`;
const PUBLIC = withHeader('Cache-Control', 'public, max-age=60');

describe('Cache-Control', () => {
  it('is private on every kind of answer', async () => {
    const url = '/rest/v1/notes';
    const { etag } = (await ash.service.get(url)).headers;
    const requests = [
      () => ash.service.head(url).expect(200),
      () => ash.service.get(url).set('If-None-Match', etag!).expect(304),
      () => ash.service.options(url).expect(200),
      () => ash.service.get('/rest/v1/absent').expect(404),
      () => ash.service.post('/rest/v1/sql').send({ query: 'select 1' }).expect(200),
      () => server.http.get(url).expect(401),
      () => server.admin.get('/admin/v1/projects').expect(200),
      () => server.admin.get('/admin/v1/projects/absent').expect(404),
    ];
    for (const request of requests) await request().expect('Cache-Control', 'private');
  });

  it("is a function's own if it sets one, and the answer then varies by its caller", async () => {
    const { headers } = await ash.service.get(`/rest/v1${PUBLIC}`).expect('Cache-Control', 'public, max-age=60');
    expect(headers.vary).toBe('apikey, Authorization, Cookie, Accept, Prefer, Range');
  });

  it('is the same for a single database', async () => {
    const fixture = await createFixture();
    try {
      await fixture.database.query(SET_HEADER.replace('with_header', 'api.with_header'));
      const { http } = await fixture.start();
      const member = bearer({ role: fixture.roles.member });
      for (const path of ['/whoami', '/absent']) await http.get(path).set(member).expect('Cache-Control', 'private');
      await http
        .get(PUBLIC)
        .set(member)
        .expect('Cache-Control', 'public, max-age=60')
        .expect('Vary', /^Authorization,/);
    } finally {
      await fixture.close();
    }
  });
});

/** Besides `Cache-Control`, the header by which each one stores even a private answer. */
const OVERRIDES: [CacheProgram, string][] = [
  ['varnishd', withHeader('Surrogate-Control', 'max-age=60')],
  ['nginx', withHeader('X-Accel-Expires', '60')],
];

for (const [program, override] of OVERRIDES) {
  describeBehind(program, () => {
    let cache: Awaited<ReturnType<typeof startHttpCache>>;
    beforeAll(async () => {
      cache = await startHttpCache(program, server.url);
    });
    afterAll(() => cache.stop());

    const get = (path: string, headers: Record<string, string> = {}) => supertest(cache.url).get(path).set(headers);
    /** An answer from the cache has the id of the request that fetched it. */
    const isStored = async (path: string, headers: Record<string, string>) =>
      (await get(path, headers)).headers['x-request-id'] === (await get(path, headers)).headers['x-request-id'];

    async function expectKeptApart(path: string, credentials: (project: TestProject) => Record<string, string>) {
      expect((await get(path, credentials(ash))).text).toContain('of ash');
      expect((await get(path, credentials(birch))).text).toContain('of birch');
      await get(path).expect(401);
    }
    const byKey = ({ keys }: TestProject) => ({ apikey: keys.service });

    it.each(['/rest/v1/notes', '/api/notes/1', '/rest/v1/notes?select=text::int'])(
      '%s is never stored',
      async (path) => {
        await expectKeptApart(path, byKey);
        expect(await isStored(path, byKey(ash))).toBe(false);
      },
    );

    it.each([PUBLIC, '/rpc/moved'])('%s is stored for one key alone', async (path) => {
      expect(await isStored(`/rest/v1${path}`, byKey(ash))).toBe(true);
      await expectKeptApart(`/rest/v1${path}`, byKey);
      await expectKeptApart(`/rest/v1${path}`, ({ keys }) => ({ Authorization: `Bearer ${keys.service}` }));
    });

    it("the cache's own header mixes up no projects", () => expectKeptApart(`/rest/v1${override}`, byKey));

    it('the admin API is not stored', async () => {
      await get('/admin/v1/projects', { Authorization: `Bearer ${server.adminToken}` }).expect(200);
      await get('/admin/v1/projects').expect(401);
    });

    it('a tag that came through it guards a write', async () => {
      const path = '/rest/v1/notes?id=eq.1';
      const { etag = '' } = (await get(path, { ...byKey(ash), 'Accept-Encoding': 'gzip' })).headers;
      expect(etag.startsWith('W/')).toBe(program === 'nginx');
      const patch = () =>
        supertest(cache.url)
          .patch(path)
          .set({ ...byKey(ash), 'If-Match': etag })
          .send({ stars: program.length });
      await patch().expect(200);
      await patch().expect(412);
    });
  });
}
