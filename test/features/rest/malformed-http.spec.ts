import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { startApp, type TestApp } from '../../support';

let app: TestApp;
beforeAll(async () => (app = await startApp()));
afterAll(() => app.close());

const get = (path: string, header = 'X: y') =>
  `GET ${path} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n${header}\r\n\r\n`;

test.each([
  ['no HTTP at all', 'ahoy\r\n\r\n', 400, 'RG100'],
  ['a space in the URL', get('/a b'), 400, 'RG100'],
  ['unescaped UTF-8 in the URL', get('/health/live?name=eq.Cádiz'), 400, 'RG100'],
  ['a header with no colon', get('/', 'ahoy'), 400, 'RG100'],
  ['no Host header', 'GET /health/live HTTP/1.1\r\nConnection: close\r\n\r\n', 400, 'RG100'],
  ['a length that is no number', get('/', 'Content-Length: x'), 400, 'RG100'],
  ['an unknown expectation', get('/', 'Expect: miracles'), 417, 'RG111'],
  ['an oversized URL', get(`/health/live?${'a'.repeat(200_000)}`), 414, 'RG602'],
  ['a URL that is too long to parse', get(`/${'a'.repeat(600_000)}`), 414, 'RG602'],
  ['an oversized header', get('/health/live', `X: ${'a'.repeat(200_000)}`), 431, 'RG112'],
  ['a header that is too long to parse', get('/', `X: ${'a; '.repeat(200_000)}`), 431, 'RG112'],
])('%s gets the usual error body', async (_what, request, status, code) => {
  const socket = connect(Number(new URL(app.url).port), '127.0.0.1');
  socket.write(request);
  const [head, body] = (await text(socket)).split('\r\n\r\n');
  expect(head).toMatch(new RegExp(`^HTTP/1.1 ${status} .*Content-Type: application/json`, 's'));
  expect(JSON.parse(body!)).toEqual({ code, message: expect.any(String), details: null, hint: expect.any(String) });
});
