import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { entityTag } from '@engine/query';
import { startSingleDatabase } from '../../features/rest/modes';
import { eventually, metricValue, startApp, type TestApp, type TestProject } from '../../support';

const MIB = 1024 * 1024;
const LIMIT = 12 * MIB;
const env = {
  MAX_RESULT_BYTES: String(LIMIT),
  MAX_HELD_BYTES: String(8 * MIB),
  MAX_BODY_BYTES: String(2 * MIB),
  STREAM_STALL_MS: '4000',
  POOL_TIMEOUT_MS: '2000',
};

const SQL = `
  create table notes (id serial primary key, body text, size int);
  create function padding(notes) returns text stable language sql as $$ select repeat('x', $1.size) $$;
  create function text_of(size int) returns text stable language sql as $$ select repeat('x', size) $$;
  create function lines(count int) returns table (line text) stable language sql
    as $$ select repeat('é', 500000) from generate_series(1, count) $$;
  create function noted(size int) returns text language sql
    as $$ insert into notes (body) values ('noted') returning repeat('x', $1) $$;
  create domain "application/octet-stream" as bytea;
  create function blob(size int) returns "application/octet-stream" stable language sql
    as $$ select decode(repeat('00ff7f', size / 3), 'hex') $$;
  create function shout(size int) returns int language plpgsql as $$ begin
    raise notice '%', repeat('n', size);
    raise exception '%', repeat('e', size) using hint = 'the hint', errcode = 'PT402';
  end $$;
  create function long_header() returns void language sql as $$ insert into notes (body) values ('header');
    select set_config('response.headers', '[{"a": "' || repeat('x', 3000000) || '"}]', true) $$;`;

let server: TestApp;
let project: TestProject;
let neighbour: TestProject;
let single: Awaited<ReturnType<typeof startSingleDatabase>>;
const sockets: Socket[] = [];

beforeAll(async () => {
  server = await startApp({ env });
  project = await server.createProject({ sql: SQL });
  neighbour = await server.createProject({ sql: SQL });
  single = await startSingleDatabase(SQL, { ...env, PGRST_DB_TX_END: 'commit' });
});
afterEach(() => sockets.splice(0).forEach((socket) => socket.destroy()));
afterAll(() => Promise.all([server.close(), single.close()]));

const metric = async (name: string) => metricValue((await server.http.get('/metrics')).text, name);
const TOO_LARGE = { status: 413, body: { code: 'RG609', hint: expect.stringMatching(/page.*stream/) } };

describe.each(['a project', 'a single database'])('in %s', (mode) => {
  const url = () => (mode === 'a project' ? server.url : single.url);
  const send = (path: string, body?: unknown, headers = {}) =>
    fetch(`${url()}/rest/v1${path}`, {
      method: body === undefined ? 'GET' : 'POST',
      headers: {
        apikey: project.keys.service,
        'content-type': 'application/json',
        'accept-encoding': 'identity',
        ...headers,
      },
      body: body instanceof Uint8Array ? body : JSON.stringify(body),
    });
  async function call(...request: Parameters<typeof send>) {
    const response = await send(...request);
    return { status: response.status, body: await response.json() };
  }
  const notes = async (body: string) => ((await call(`/notes?select=id&body=eq.${body}`)).body as unknown[]).length;
  const rpc = (name: string, size: number) => ({ type: 'rpc', function: name, args: { size } });

  test('an answer may reach the limit, though that is more than the whole budget, and has its usual tag', async () => {
    const response = await send(`/rpc/text_of?size=${LIMIT - 2}`);
    const text = await response.text();
    expect([response.status, text === `"${'x'.repeat(LIMIT - 2)}"`]).toEqual([200, true]);
    expect(response.headers.get('etag')).toBe(entityTag(response.headers.get('content-type')!, text));
  });

  test.each([LIMIT - 1, 2 * LIMIT])('a text of %d is refused', async (size) => {
    expect(await call(`/rpc/text_of?size=${size}`)).toMatchObject(TOO_LARGE);
  });

  test('bytes count as bytes, not as the hex that they travel in', async () => {
    const accept = { accept: 'application/octet-stream' };
    const bytes = Buffer.from(await (await send(`/rpc/blob?size=${LIMIT}`, undefined, accept)).arrayBuffer());
    expect(bytes.equals(Buffer.alloc(LIMIT, '00ff7f', 'hex'))).toBe(true);
    expect(await call(`/rpc/blob?size=${LIMIT + 3}`, undefined, accept)).toMatchObject(TOO_LARGE);
  });

  test('a stream goes past the limit', async () => {
    const response = await send('/rpc/lines?count=14', undefined, { accept: 'application/x-ndjson' });
    expect((await response.arrayBuffer()).byteLength).toBe(14 * (1_000_000 + '{"line":""}\n'.length));
  });

  test('a write whose answer is too large is undone', async () => {
    const prefer = { prefer: 'return=representation' };
    expect(await call('/notes?select=padding', { body: 'wide', size: LIMIT }, prefer)).toMatchObject(TOO_LARGE);
    expect(await call('/rpc/noted', { size: LIMIT - 1 })).toMatchObject(TOO_LARGE);
    expect([await notes('wide'), await notes('noted')]).toEqual([0, 0]);
    expect([(await call('/rpc/noted', { size: LIMIT - 2 })).status, await notes('noted')]).toEqual([200, 1]);
  });

  test('the operations of a transaction count together, and its writes are undone', async () => {
    const write = { type: 'insert', from: 'notes', values: { body: 'summed' } };
    const reads = (count: number) => Array<object>(count).fill(rpc('text_of', MIB));
    for (const operations of [reads(12), reads(40), [write, ...reads(12)], [...reads(12), write]]) {
      expect(await call('/_transaction', { operations })).toMatchObject(TOO_LARGE);
    }
    expect(await notes('summed')).toBe(0);
    const { results } = (await call('/_transaction', { operations: [write, ...reads(2)] })).body as {
      results: object[];
    };
    expect(results.slice(1)).toEqual(Array(2).fill({ data: 'x'.repeat(MIB), count: null }));
  });

  test('a huge notice is dropped, and a huge error is cut short with its other fields whole', async () => {
    const { status, body } = await call('/rpc/shout', { size: 5 * MIB });
    const { message, hint } = body as { message: string; hint: string };
    expect([status, message.length, hint]).toEqual([402, 256 * 1024 - 1, 'the hint']);
  });

  test('headers of megabytes are refused, and the write is undone', async () => {
    expect(await call('/rpc/long_header', {})).toMatchObject({ status: 500, body: { code: 'PGRST111' } });
    expect(await notes('header')).toBe(0);
  });

  test('bodies that together pass the budget take turns, whatever their encoding', async () => {
    const text = Buffer.from(JSON.stringify({ from: 'notes', limit: 0 }).padEnd(2 * MIB));
    const br = brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });
    for (const [encoding, body] of Object.entries({ identity: text, gzip: gzipSync(text), br })) {
      const answers = await Promise.all([1, 2, 3].map(() => call('/_query', body, { 'content-encoding': encoding })));
      expect(answers).toEqual(Array(3).fill({ status: 200, body: [] }));
    }
  });
});

test('a large answer is replayed whole', async () => {
  const send = () =>
    project.service
      .post('/rest/v1/rpc/noted')
      .set('Idempotency-Key', 'k')
      .send({ size: 3 * MIB });
  const [first, second] = [await send().expect(200), await send().expect('Idempotent-Replayed', 'true')];
  expect([first.text.length, first.text === second.text]).toEqual([3 * MIB + 2, true]);
});

test("a migration's rows are not gathered", async () => {
  await neighbour.migrate(`select repeat('x', 1000000) from generate_series(1, 140)`);
});

test('the rows of any other query fail it once they pass their limit, and the connection lives', async () => {
  const client = await server.database.pool.connect();
  const rows = client.query(`select repeat('x', 1000000) from generate_series(1, 140)`);
  await expect(rows).rejects.toMatchObject({ code: '54000' });
  expect((await client.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  client.release();
});

describe('the budget', () => {
  function open(head: string, body = '', url = server.url) {
    const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
    socket.write(`${head}\r\nHost: rowgate\r\nContent-Type: application/json\r\n\r\n${body}`);
    sockets.push(socket);
    return socket;
  }
  const large = `/rest/v1/rpc/text_of?size=${LIMIT - 2}`;

  test('a client that never reads costs its own project a 429, its neighbour nothing, and is closed', async () => {
    const refused = await metric('budget_refused_total');
    const stalled = open(`GET ${large} HTTP/1.1\r\napikey: ${project.keys.service}`);
    await eventually(async () => (await metric('budget_bytes')) >= LIMIT);
    const [own] = await Promise.all([
      project.service.get(large),
      project.service.get('/rest/v1/notes?limit=0').expect(200),
      neighbour.service.get(`/rest/v1/rpc/text_of?size=${MIB}`).expect(200),
    ]);
    expect(own).toMatchObject({ status: 429, body: { code: 'RG610' }, headers: { 'retry-after': '1' } });
    expect(await metric('budget_refused_total')).toBe(refused + 1);

    await eventually(async () => (await metric('budget_bytes')) === 0);
    await new Promise((resolve) => stalled.resume().on('close', resolve));
    expect(stalled.bytesRead).toBeLessThan(LIMIT);
  });

  test('the answer of a write waits for longer, and is not refused', async () => {
    open(`GET ${large} HTTP/1.1\r\napikey: ${project.keys.service}`);
    await eventually(async () => (await metric('budget_bytes')) >= LIMIT);
    const write = project.service.post('/rest/v1/notes?select=padding').send({ body: 'patient', size: 9 * MIB });
    expect((await write).status).toBe(201);
  });

  test('writes whose bodies fill the budget, and whose answers need more, all get through', async () => {
    const row = { body: 'x'.repeat(MIB / 2), size: 3 * MIB };
    const answers = await Promise.all(
      [1, 2, 3, 4].map(() => project.service.post('/rest/v1/notes?select=padding').send(row)),
    );
    expect(answers.map(({ status }) => status)).toEqual([201, 201, 201, 201]);
  });

  test('an upload that crawls is closed once another waits for its room', async () => {
    const patient = await startApp({
      database: server.database,
      env: { ...env, MAX_HELD_BYTES: String(MIB), POOL_TIMEOUT_MS: '20000' },
    });
    const head = `POST /rest/v1/_query HTTP/1.1\r\napikey: ${project.keys.service}\r\nContent-Length: ${2 * MIB}`;
    const crawler = open(head, ' '.repeat(MIB / 5), patient.url);
    const drip = setInterval(() => crawler.write(' '), 100);
    try {
      const closed = once(crawler, 'data');
      await eventually(async () => metricValue((await patient.http.get('/metrics')).text, 'budget_bytes') > MIB / 2);
      const query = JSON.stringify({ from: 'notes', limit: 0 }).padEnd(MIB);
      await patient.http
        .post('/rest/v1/_query')
        .set('apikey', project.keys.service)
        .type('json')
        .send(query)
        .expect(200, []);
      expect(String(await closed)).toContain('RG611');
    } finally {
      clearInterval(drip);
      crawler.destroy();
      await patient.close();
    }
  });

  test('an upload holds only what it has sent, and is closed when it stalls, on the admin API too', async () => {
    const head = `Content-Length: ${2 * MIB}`;
    const uploads = [
      open(`POST /rest/v1/_query HTTP/1.1\r\napikey: ${project.keys.service}\r\n${head}`, ' '.repeat(MIB / 4)),
      open(
        `POST /admin/v1/projects HTTP/1.1\r\nAuthorization: Bearer ${server.adminToken}\r\n${head}`,
        ' '.repeat(MIB / 4),
      ),
    ];
    await eventually(async () => (await metric('budget_bytes')) === 2 * MIB);
    for (const [answer] of await Promise.all(uploads.map((socket) => once(socket, 'data')))) {
      expect(String(answer)).toMatch(/^HTTP\/1.1 408.*RG611/s);
    }
    await eventually(async () => (await metric('budget_bytes')) === 0);
  });
});
