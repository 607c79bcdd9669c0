import { generateKeyPairSync, randomBytes, sign as signBytes } from 'node:crypto';
import { sign } from 'jsonwebtoken';
import type { Environment } from '@platform/config/load-config';
import { ecKeys, jwk, pem, rsaKeys, secondsFromNow, signRaw, unsigned } from '../../engine/auth/fixtures';
import { createFixture, type Fixture, SECRET } from './fixtures';

let fixture: Fixture;
let member: string;
let anon: string;

beforeAll(async () => {
  fixture = await createFixture();
  ({ member, anon } = fixture.roles);
});
afterEach(() => fixture.stopAll());
afterAll(() => fixture.close());

/** Gives a function from a token, or claims to sign, to the role that it runs as or the error that it gets. */
async function serve(env: Environment = {}) {
  const { http } = await fixture.start(env);
  return async (credentials?: string | object) => {
    const token = typeof credentials === 'object' ? signRaw(JSON.stringify(credentials), SECRET) : credentials;
    const { status, body } = await http
      .get('/whoami')
      .set(token === undefined ? {} : { Authorization: `Bearer ${token}` });
    return status === 200 ? body[0].role : `${status} ${body.code}`;
  };
}

test('the role claim picks the role, and the anonymous role stands in for it', async () => {
  const roleOf = await serve();
  expect(await roleOf({ role: member })).toBe(member);
  expect(await roleOf({ sub: 'ada' })).toBe(anon);
  expect(await roleOf()).toBe(anon);
  expect(await roleOf({ role: 'none' })).toBe('401 PGRST303');
  expect(await roleOf('')).toBe('401 PGRST301');
  expect(await roleOf(signRaw('{}', 'another secret'))).toBe('401 PGRST301');
});

test('a cookie is not a token', async () => {
  const { http } = await fixture.start();
  const { body } = await http.get('/whoami').set('Cookie', `sb-access-token=${sign({ role: member }, SECRET)}`);
  expect(body).toEqual([{ role: anon, claims: `{"role":"${anon}"}` }]);
});

test('clocks may differ by half a minute', async () => {
  const roleOf = await serve({ PGRST_JWT_CACHE_MAX_ENTRIES: '0' });
  expect(await roleOf({ exp: secondsFromNow(-5), nbf: secondsFromNow(25), iat: secondsFromNow(25) })).toBe(anon);
  for (const claims of [{ exp: secondsFromNow(-31) }, { nbf: secondsFromNow(60) }, { iat: secondsFromNow(60) }]) {
    expect(await roleOf(claims)).toBe('401 PGRST303');
  }
});

test('jwt-aud refuses only tokens that name other audiences', async () => {
  const roleOf = await serve({ PGRST_JWT_AUD: 'shop' });
  for (const aud of ['shop', ['web', 'shop'], [], null, undefined]) expect(await roleOf({ aud })).toBe(anon);
  for (const aud of ['web', '', ['web'], ['shop', 1], {}]) expect(await roleOf({ aud })).toBe('401 PGRST303');
});

test('with no anonymous role, a request must name a role where jwt-role-claim-key looks', async () => {
  const roleOf = await serve({ PGRST_DB_ANON_ROLE: undefined, PGRST_JWT_ROLE_CLAIM_KEY: '$.realm.roles[0]' });
  expect(await roleOf({ realm: { roles: [member] } })).toBe(member);
  expect(await roleOf({ role: member })).toBe('401 PGRST302');
  expect(await roleOf()).toBe('401 PGRST302');
});

test("with no secret, a token is the server's fault", async () => {
  const roleOf = await serve({ PGRST_JWT_SECRET: undefined });
  expect(await roleOf({})).toBe('500 PGRST300');
  expect(await roleOf()).toBe(anon);
});

test('a secret may be binary', async () => {
  const bytes = randomBytes(32);
  const roleOf = await serve({ PGRST_JWT_SECRET: bytes.toString('base64'), PGRST_JWT_SECRET_IS_BASE64: 'true' });
  expect(await roleOf(sign({ role: member }, bytes, { algorithm: 'HS512' }))).toBe(member);
});

test('in a key set, a kid picks its key and a token without one tries each', async () => {
  const [first, second, edwards] = [ecKeys(), ecKeys(), generateKeyPairSync('ed25519')];
  const keys = [jwk(first.publicKey, { kid: 'a' }), jwk(second.publicKey, { kid: 'b' }), jwk(edwards.publicKey)];
  const roleOf = await serve({ PGRST_JWT_SECRET: JSON.stringify({ keys }) });
  const bySecond = (options = {}) => sign({ role: member }, second.privateKey, { algorithm: 'ES256', ...options });
  expect(await roleOf(bySecond({ keyid: 'b' }))).toBe(member);
  expect(await roleOf(bySecond())).toBe(member);
  expect(await roleOf(bySecond({ keyid: 'a' }))).toBe('401 PGRST301');
  expect(await roleOf(bySecond({ keyid: 'c' }))).toBe('401 PGRST301');

  const body = unsigned({ alg: 'EdDSA' }, JSON.stringify({ role: member }));
  const signature = signBytes(null, Buffer.from(body), edwards.privateKey).toString('base64url');
  expect(await roleOf(`${body}.${signature}`)).toBe(member);
  expect(await roleOf(`${body}.AAAA`)).toBe('401 PGRST301');
});

test('a public key never serves as a passphrase', async () => {
  const { publicKey, privateKey } = rsaKeys();
  for (const setting of [pem(publicKey), JSON.stringify(jwk(publicKey))]) {
    const roleOf = await serve({ PGRST_JWT_SECRET: setting });
    expect(await roleOf(sign({ role: member }, privateKey, { algorithm: 'RS256' }))).toBe(member);
    expect(await roleOf(signRaw('{}', setting))).toBe('401 PGRST301');
  }
});

test("a JWK's alg decides what it verifies", async () => {
  const [rsa, edwards] = [rsaKeys(), generateKeyPairSync('ed25519')];
  const keys = [jwk(rsa.publicKey, { alg: 'PS256' }), jwk(edwards.publicKey, { alg: 'Ed25519' })];
  const roleOf = await serve({ PGRST_JWT_SECRET: JSON.stringify({ keys }) });
  expect(await roleOf(sign({ role: member }, rsa.privateKey, { algorithm: 'PS256' }))).toBe(member);
  expect(await roleOf(sign({ role: member }, rsa.privateKey, { algorithm: 'RS256' }))).toBe('401 PGRST301');
  const body = unsigned({ alg: 'Ed25519' }, JSON.stringify({ role: member }));
  const signature = signBytes(null, Buffer.from(body), edwards.privateKey).toString('base64url');
  expect(await roleOf(`${body}.${signature}`)).toBe(member);
});

test('both ports keep idle connections for as long as the variable says', async () => {
  const { http, admin } = await fixture.start({ KEEP_ALIVE_TIMEOUT_MS: '620000' });
  for (const request of [() => http.get('/whoami'), () => admin.get('/live')]) {
    await request().set('Connection', 'keep-alive').expect('Keep-Alive', 'timeout=620');
  }
});
