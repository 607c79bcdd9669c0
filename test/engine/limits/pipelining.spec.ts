import { connect } from 'node:net';
import { eventually, metricValue, startApp, type TestApp, type TestProject } from '../../support';

let server: TestApp;
let project: TestProject;

beforeAll(async () => {
  server = await startApp();
  project = await server.createProject({
    sql: `create table notes (id int primary key);
      create view slow as select pg_sleep(4)::text;`,
  });
});
afterAll(() => server.close());

function request(line: string, { body = '', headers = '' } = {}) {
  const [method, path] = line.split(' ');
  const common = `Host: test\r\napikey: ${project.keys.service}\r\nContent-Length: ${body.length}\r\n`;
  return `${method} /rest/v1/${path} HTTP/1.1\r\n${common}${headers}\r\n${body}`;
}

const CLOSE = 'Connection: close\r\n';
const insert = (id: number, headers = '') => request('POST notes', { body: `{"id":${id}}`, headers });
const stored = async (id: number) => (await project.service.get(`/rest/v1/notes?id=eq.${id}`)).body.length === 1;

function send(...requests: string[]) {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => undefined);
  let text = '';
  socket.on('data', (chunk) => (text += chunk.toString())).write(requests.join(''));
  const answers = new Promise((resolve) => socket.on('close', resolve)).then(() =>
    [...text.matchAll(/HTTP\/1\.1 (\d+).*?\r\n\r\n(\[.*?\])?/gs)].map(([, status, rows]) =>
      `${status} ${rows ?? ''}`.trim(),
    ),
  );
  return { socket, answers };
}

const gauge = async (name: string) => metricValue((await server.http.get('/metrics')).text, name);

test('each request sees the write before it', async () => {
  const pairs = [1, 2, 3].flatMap((id) => [
    insert(id),
    request(`GET notes?id=eq.${id}`, { headers: id === 3 ? CLOSE : '' }),
  ]);
  expect(await send(...pairs).answers).toEqual([1, 2, 3].flatMap((id) => [`201 [{"id":${id}}]`, `200 [{"id":${id}}]`]));
});

test('a write that is followed by junk gets its own answer first', async () => {
  expect(await send(insert(4), insert(5), 'junk\r\n\r\n').answers).toEqual(['201 [{"id":4}]', '201 [{"id":5}]', '400']);
});

test('a client that leaves takes its waiting requests with it', async () => {
  const stream = request('GET notes', { headers: 'Accept: application/x-ndjson\r\n' });
  const { socket } = send(
    request('GET slow'),
    stream,
    request('GET notes', { headers: 'Expect: more\r\n' }),
    insert(6),
  );
  await eventually(async () => expect(await gauge('queue_running{queue="requests"}')).toBeGreaterThan(0));
  socket.destroy();
  await eventually(async () => expect(await gauge('queue_running{queue="requests"}')).toBe(0));
  expect(await gauge('queue_running{queue="streams"}')).toBe(0);
  // The scrape itself.
  expect(await gauge('http_requests_in_flight')).toBe(1);
  expect(await stored(6)).toBe(false);
});

test('a hundred requests may wait, and with more none runs', async () => {
  const reads = Array<string>(100).fill(request('GET notes?id=eq.0'));
  expect(await send(...reads, insert(7, CLOSE)).answers).toHaveLength(101);
  expect(await send(request('GET slow'), ...reads, insert(8, CLOSE)).answers).toEqual([]);
  expect([await stored(7), await stored(8)]).toEqual([true, false]);
});
