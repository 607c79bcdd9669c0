import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { AggregatorRegistry } from 'prom-client';
import { parseVariables } from '@platform/config/load-config';
import { Metrics } from '@platform/observability/metrics';
import { metricValue, startApp, type TestApp, type TestProject } from '../../support';

const METRICS_TOKEN = 'metrics-token-0123456789';
const LISTED = 'https://app.example.com';
const NDJSON = 'application/x-ndjson';
const SQL = `
  create table notes (id int primary key, body text);
  insert into notes select n, repeat('é', 50) from generate_series(1, 1200) n;
  grant select on notes to anon, authenticated;
  create function whoami() returns text stable language sql return auth.role();
  create function framed() returns int language sql as $$
    select set_config('response.headers', '[{"x-frame-options": "SAMEORIGIN"}, {"vary": "Cookie"}]', true); select 1 $$;
  grant execute on function whoami to anon, authenticated;`;

let server: TestApp;
let open: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp({ env: { METRICS_TOKEN, CORS_ORIGINS: `${LISTED}, http://localhost:5173` } });
  project = await server.createProject({ sql: SQL, settings: { cache: { notes: 60 } } });
  open = await startApp({ database: server.database, env: { COMPRESS_MIN_BYTES: '0' } });
});
afterAll(async () => {
  await open.close();
  await server.close();
});

const get = (path: string) => project.service.get(`/rest/v1/${path}`);
const getOpen = (path: string) => open.http.get(`/rest/v1/${path}`).set('apikey', project.keys.service);

describe('common headers', () => {
  test.each([
    ['a read', () => get('notes?id=eq.1')],
    ['a stream', () => get('notes').accept(NDJSON)],
    ['a refusal', () => server.http.get('/rest/v1/notes')],
    ['an unknown route', () => server.http.get('/nowhere')],
    ['an admin route', () => server.admin.get('/admin/v1/projects')],
    ['a probe', () => server.http.get('/health/live')],
    ['the explorer', () => server.http.get('/docs')],
    [
      'a preflight',
      () => server.http.options('/rest/v1/notes').set({ Origin: LISTED, 'Access-Control-Request-Method': 'GET' }),
    ],
  ])('are on %s', async (_, send) => {
    expect((await send()).headers).toMatchObject({
      'x-request-id': expect.stringMatching(/^[\da-f-]{36}$/),
      'x-response-time': expect.stringMatching(/^\d+\.\d\dms$/),
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'referrer-policy': 'no-referrer',
      'strict-transport-security': 'max-age=31536000',
      'content-security-policy': expect.stringMatching(/^default-src 'none';[^,]*$/),
    });
  });

  test.each([
    'NOT HTTP',
    'GET / HTTP/1.1\r\nConnection: close',
    'GET / HTTP/1.1\r\nHost: a\r\nExpect: x\r\nConnection: close',
  ])('are on the refusal of %j', async (head) => {
    const answer = await text(connect(Number(new URL(server.url).port), '127.0.0.1').end(`${head}\r\n\r\n`));
    expect(answer).toMatch(/^HTTP\/1.1 4.*\r\nX-Content-Type-Options: nosniff\r\n.*X-Request-Id: [\da-f-]{36}\r\n/s);
  });

  test('a sane request id is kept, and any other replaced', async () => {
    await get('notes?id=eq.1').set('X-Request-Id', 'edge-1:a').expect('X-Request-Id', 'edge-1:a');
    for (const id of ['a b', '"a"', 'a'.repeat(129)]) {
      await get('notes?id=eq.1')
        .set('X-Request-Id', id)
        .expect('X-Request-Id', /^[\da-f-]{36}$/);
    }
  });

  test("a function's header replaces ours, and its Vary keeps Origin", async () => {
    await project.service
      .post('/rest/v1/rpc/framed')
      .expect('X-Frame-Options', 'SAMEORIGIN')
      .expect('Vary', 'Cookie, Origin');
  });
});

describe('CORS', () => {
  test('with a list, only its origins are let in, and every answer varies by origin', async () => {
    expect((await get('notes?id=eq.1').set('Origin', LISTED)).headers).toMatchObject({
      'access-control-allow-origin': LISTED,
      'access-control-allow-credentials': 'true',
      'access-control-expose-headers': expect.stringContaining('X-Request-Id'),
      vary: 'Accept, Prefer, Range, Origin',
    });
    for (const headers of [{ Origin: `${LISTED}.example.org` }, {}]) {
      const response = await get('notes?id=eq.1').set(headers).expect('Vary', 'Accept, Prefer, Range, Origin');
      expect(Object.keys(response.headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
    }
  });

  test.each([{ Origin: LISTED }, {}])('with no list, one answer suits every origin: %j', async (sent) => {
    const { headers } = await getOpen('notes?id=eq.1').set(sent).expect('Access-Control-Allow-Origin', '*');
    expect([headers.vary, headers['access-control-allow-credentials']]).toEqual(['Accept, Prefer, Range', undefined]);
  });

  test('a cookie authenticates only from a listed origin, or from the same one', async () => {
    const whoami = (app: TestApp, headers: Record<string, string>) =>
      app.http
        .get('/rest/v1/rpc/whoami')
        .set({ apikey: project.keys.anon, Cookie: `sb-access-token=${project.token()}`, ...headers });
    await whoami(server, { Origin: LISTED }).expect(200, '"authenticated"');
    await whoami(server, {}).expect(200, '"authenticated"');
    await whoami(open, { Origin: open.url }).expect(200, '"authenticated"');
    await whoami(open, { Origin: LISTED, 'Sec-Fetch-Site': 'same-origin' }).expect(200, '"authenticated"');
    await whoami(open, { Origin: LISTED }).expect(401, /CORS_ORIGINS/);
    for (const Origin of ['https://other.example.com', 'null']) await whoami(server, { Origin }).expect(401);
    await whoami(open, { Origin: LISTED, Authorization: `Bearer ${project.token()}` }).expect(200, '"authenticated"');
  });

  test.each(['*', 'app.example.com', `${LISTED}/`, 'https://*.example.com', 'null'])(
    '%s is refused at start',
    (value) => {
      expect(() => parseVariables({ CORS_ORIGINS: value })).toThrow(/CORS_ORIGINS must be origins/);
    },
  );
});

describe('compression', () => {
  const VARY = 'Accept, Prefer, Range, Accept-Encoding, Origin';

  test('a large body is compressed for a client that takes gzip, and says the same', async () => {
    const packed = await get('notes?order=id').expect('Content-Encoding', 'gzip').expect('Vary', VARY);
    for (const accepted of ['identity', 'gzip;q=0', 'zstd']) {
      const plain = await get('notes?order=id').set('Accept-Encoding', accepted).expect('Vary', VARY);
      expect([plain.headers['content-encoding'], plain.text]).toEqual([undefined, packed.text]);
      expect(Number(packed.headers['content-length'])).toBeLessThan(Number(plain.headers['content-length']) / 5);
    }
  });

  test('a 304 and a HEAD vary as the body would', async () => {
    const { etag } = (await get('notes?order=id')).headers;
    await get('notes?order=id').set('If-None-Match', etag!).expect(304).expect('Vary', VARY);
    await project.service.head('/rest/v1/notes?order=id').expect('ETag', etag!).expect('Vary', VARY);
  });

  test('a stream is compressed whole', async () => {
    const init = { headers: { apikey: project.keys.service, Accept: NDJSON } };
    const response = await fetch(`${server.url}/rest/v1/notes`, init);
    expect(response.headers.get('Content-Encoding')).toBe('gzip');
    expect(
      (await response.text())
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).id),
    ).toHaveLength(1200);
  });

  test('a small body is left alone, and so is any with COMPRESS_MIN_BYTES=0', async () => {
    for (const { headers } of [
      await get('notes?id=eq.1'),
      await getOpen('notes'),
      await getOpen('notes').accept(NDJSON),
    ]) {
      expect([headers['content-encoding'], headers.vary!.includes('Accept-Encoding')]).toEqual([undefined, false]);
    }
  });
});

describe('/metrics', () => {
  const scrape = async () =>
    (await server.http.get('/metrics').auth(METRICS_TOKEN, { type: 'bearer' }).expect(200)).text;

  test('takes its token when one is set, and no other', async () => {
    await server.http.get('/metrics').expect(401, /RG308/);
    await server.admin.get('/metrics').expect(401);
    await open.http
      .get('/metrics')
      .expect(200)
      .expect('Content-Type', /^text\/plain; version=0.0.4/);
  });

  test('counts requests and cache lookups, for its own application alone', async () => {
    const user = project.user();
    await user.get('/rest/v1/rpc/whoami').expect(200);
    const before = await scrape();
    for (let round = 0; round < 3; round++) await user.get('/rest/v1/rpc/whoami').expect(200);
    await getOpen('rpc/whoami').expect(200);
    const after = await scrape();
    const route = 'route="/rest/v1/rpc/:name",method="GET"';
    for (const series of [
      `http_requests_total{${route},status="200"}`,
      `http_request_duration_seconds_count{${route}}`,
      `http_request_duration_seconds_bucket{${route},le="+Inf"}`,
      ...['schema', 'plan', 'key', 'token'].map((cache) => `cache_lookups_total{cache="${cache}",result="hit"}`),
    ]) {
      expect([series, metricValue(after, series) - metricValue(before, series)]).toEqual([series, 3]);
    }
    expect(metricValue(after, 'http_requests_in_flight')).toBe(1);
    expect(metricValue(after, 'pool_connections{pool="shared",state="idle"}')).toBeGreaterThan(0);
    expect(after).toMatch(/^rowgate_queue_waiting\{queue="\w+"\} 0$/m);
    expect(metricValue(after, 'pool_waiting{pool="shared"}')).toBe(0);
    expect(metricValue(after, 'cache_lookups_total{cache="response",result="hit"}')).toBeGreaterThan(0);
  });

  test('has no label that a caller chose', async () => {
    await get('made_up').expect(404);
    await server.http.get('/made_up/path').expect(404);
    await server.admin.get(`/admin/v1/projects/${project.id}`).expect(200);
    expect(await scrape()).not.toMatch(new RegExp(`made_up|notes|whoami|${project.id}`));
  });

  test('can be summed across processes', async () => {
    const own = await server.app.get(Metrics).registry.getMetricsAsJSON();
    const [once, twice] = await Promise.all(
      [[own], [own, own]].map((all) => AggregatorRegistry.aggregate(all).metrics()),
    );
    const series = 'http_request_duration_seconds_bucket{route="/rest/v1/:name",method="GET",le="+Inf"}';
    expect(metricValue(once!, series)).toBeGreaterThan(0);
    expect(metricValue(twice!, series)).toBe(2 * metricValue(once!, series));
  });
});
