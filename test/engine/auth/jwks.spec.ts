import { generateKeyPairSync, sign as signBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { sign } from 'jsonwebtoken';
import { JWKS_LIMITS, RemoteKeySet } from '@engine/auth/remote-key-set';
import { eventually, startApp, type TestApp } from '../../support';
import { ecKeys, jwk, rsaKeys, signRaw, startKeyServer, unsigned, WHOAMI, whoami } from './fixtures';

const first = rsaKeys();
const second = ecKeys();
const firstJwk = jwk(first.publicKey, { kid: 'first', alg: 'RS256' });
const secondJwk = jwk(second.publicKey, { kid: 'second' });
const byFirst = (claims = {}) => sign(claims, first.privateKey, { algorithm: 'RS256', keyid: 'first' });
const bySecond = (keyid = 'second') => sign({}, second.privateKey, { algorithm: 'ES256', keyid });

let server: TestApp;
let provider: Awaited<ReturnType<typeof startKeyServer>>;

beforeAll(async () => (server = await startApp()));
afterAll(() => server.close());
beforeEach(async () => (provider = await startKeyServer([firstJwk])));
afterEach(() => {
  provider.close();
  jest.restoreAllMocks();
});

let projects = 0;
const createProject = () => server.createProject({ sql: WHOAMI, jwt: { jwksUrl: `${provider.url}/${++projects}` } });

function advanceClock(milliseconds: number) {
  const later = Date.now() + milliseconds;
  jest.spyOn(Date, 'now').mockReturnValue(later);
}

test('concurrent tokens share one fetch, and an unknown kid causes another', async () => {
  const project = await createProject();
  await Promise.all([1, 2, 3, 4].map((n) => whoami(project, byFirst({ n })).expect(200)));
  expect(provider.fetches).toBe(1);
  provider.keys = [firstJwk, secondJwk];
  await whoami(project, bySecond()).expect(200);
  await whoami(project, sign({}, second.privateKey, { algorithm: 'ES256' })).expect(200);
  await whoami(project, bySecond('first')).expect(401);
  expect(provider.fetches).toBe(2);
});

test('made-up kids cause few fetches, and delay a real rotation by one window at most', async () => {
  const project = await createProject();
  advanceClock(0);
  for (let n = 0; n < 12; n++) await whoami(project, bySecond(`made-up-${n}`)).expect(401);
  expect(provider.fetches).toBe(JWKS_LIMITS.fetchesPerWindow);
  await whoami(project, byFirst()).expect(200);
  provider.keys = [secondJwk];
  advanceClock(JWKS_LIMITS.windowMs);
  await whoami(project, bySecond()).expect(200);
});

test('a removed key stops working, for cached tokens too', async () => {
  const project = await createProject();
  const token = byFirst();
  await whoami(project, token).expect(200);
  provider.keys = [secondJwk];
  advanceClock(JWKS_LIMITS.freshMs);
  await whoami(project, token).expect(401);
});

test('the last good set outlives an outage, for a while', async () => {
  const project = await createProject();
  await whoami(project, byFirst()).expect(200);
  provider.answer = (response) => response.writeHead(500).end();
  advanceClock(JWKS_LIMITS.freshMs);
  await whoami(project, byFirst()).expect(200);
  advanceClock(JWKS_LIMITS.staleMs);
  expect((await whoami(project, byFirst()).expect(503)).body.code).toBe('RG306');
});

test('a key at hand serves while the URL hangs, until a late answer withdraws it', async () => {
  const project = await createProject();
  await whoami(project, byFirst()).expect(200);
  let hanging: ServerResponse | undefined;
  provider.answer = (response) => (hanging = response);
  advanceClock(JWKS_LIMITS.freshMs);
  const token = byFirst({ n: 1 });
  await whoami(project, token).expect(200);
  await whoami(project, byFirst({ n: 2 })).expect(200);
  // Had either waited for the fetch, it would have been given up by now.
  await eventually(() => hanging !== undefined);
  expect([provider.fetches, hanging!.closed]).toEqual([2, false]);
  hanging!.end(JSON.stringify({ keys: [secondJwk] }));
  await whoami(project, bySecond()).expect(200);
  provider.answer = (response) => response.end(JSON.stringify({ keys: [secondJwk] }));
  await whoami(project, token).expect(401);
});

test.each([undefined, 'EdDSA', 'Ed25519'])('an Ed25519 key with the alg %s answers to both its names', async (alg) => {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  provider.keys = [jwk(publicKey, { alg })];
  const project = await createProject();
  for (const [name, status] of Object.entries({ EdDSA: 200, Ed25519: 200, Ed448: 401 })) {
    const body = unsigned({ alg: name }, '{}');
    await whoami(project, `${body}.${signBytes(null, Buffer.from(body), privateKey).toString('base64url')}`).expect(
      status,
    );
  }
});

test.each(['jwksUrl', 'publicKey'])('a JWK with the alg PS256 takes that alone, in %s', async (field) => {
  const key = jwk(first.publicKey, { alg: 'PS256' });
  provider.keys = [key];
  const jwt = { [field]: field === 'jwksUrl' ? `${provider.url}/pss` : JSON.stringify(key) };
  const project = await server.createProject({ sql: WHOAMI, jwt });
  await whoami(project, sign({}, first.privateKey, { algorithm: 'PS256' })).expect(200);
  await whoami(project, sign({}, first.privateKey, { algorithm: 'RS256' })).expect(401);
});

test('a published symmetric key signs nobody in, and a broken key spoils no other', async () => {
  const secret = 'p'.repeat(32);
  provider.keys = [{ kty: 'oct', k: Buffer.from(secret).toString('base64url') }, { kty: 'RSA' }, firstJwk];
  const project = await createProject();
  await whoami(project, signRaw('{}', secret)).expect(401);
  await whoami(project, byFirst()).expect(200);
});

test.each<[string, (response: ServerResponse) => unknown, RegExp]>([
  ['never ends', (response) => response.write('{'), /timeout/i],
  ['is too large', (response) => response.end(JSON.stringify({ keys: [], pad: 'x'.repeat(300_000) })), /bytes/],
  ['is a page', (response) => response.end('<html>'), /not a JWK set/],
  ['is a redirect', (response) => response.writeHead(302, { Location: '/elsewhere' }).end(), /fetch failed/],
])('an answer that %s is given up on', async (name, answer, cause) => {
  provider.answer = answer;
  const failures: unknown[] = [];
  const limits = name === 'never ends' ? { ...JWKS_LIMITS, timeoutMs: 100 } : JWKS_LIMITS;
  const keySet = new RemoteKeySet(provider.url, (error) => failures.push(error), limits);
  await expect(keySet.find('first')).rejects.toMatchObject({ code: 'RG306' });
  expect(failures.map(String)).toEqual([expect.stringMatching(cause)]);
  expect(provider.fetches).toBeLessThanOrEqual(1);
});
