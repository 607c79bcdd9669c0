import fc from 'fast-check';
import { sign } from 'jsonwebtoken';
import { claimsForSql } from '@engine/auth/claims-for-sql';
import { CallerResolver } from '@engine/caller/caller';
import { eventually, startApp, type TestApp, type TestProject } from '../../support';
import { ecKeys, jwk, pem, rsaKeys, secondsFromNow, signRaw, unsigned, WHOAMI, whoami } from './fixtures';

const rsa = rsaKeys();
const ec = ecKeys();
let server: TestApp;
let hmacProject: TestProject;
let rsaProject: TestProject;
let ecProject: TestProject;

beforeAll(async () => {
  server = await startApp();
  hmacProject = await server.createProject({ sql: WHOAMI });
  rsaProject = await server.createProject({ sql: WHOAMI, jwt: { publicKey: pem(rsa.publicKey) } });
  ecProject = await server.createProject({ sql: WHOAMI, jwt: { publicKey: JSON.stringify(jwk(ec.publicKey)) } });
});
afterAll(() => server.close());

async function outcome(project: TestProject, token: string) {
  const { status, body } = await whoami(project, token);
  return status === 200 ? body[0].role : `${status} ${body.code}`;
}

describe('signatures', () => {
  test('each kind of key accepts its own algorithm', async () => {
    expect(await outcome(hmacProject, hmacProject.token())).toBe('authenticated');
    expect(await outcome(rsaProject, sign({}, rsa.privateKey, { algorithm: 'RS256' }))).toBe('authenticated');
    expect(await outcome(ecProject, sign({}, ec.privateKey, { algorithm: 'ES256', keyid: 'k' }))).toBe('authenticated');
  });

  test.each<[string, () => [TestProject, string]]>([
    ['the public key used as a secret', () => [rsaProject, signRaw('{}', pem(rsa.publicKey))]],
    ['no algorithm', () => [hmacProject, `${unsigned({ alg: 'none' }, '{}')}.`]],
    ['no signature', () => [hmacProject, `${unsigned({ alg: 'HS256' }, '{}')}.`]],
    ['another hash', () => [hmacProject, sign({}, hmacProject.secret, { algorithm: 'HS512' })]],
    ['another padding', () => [rsaProject, sign({}, rsa.privateKey, { algorithm: 'PS256' })]],
    ['another type of key', () => [ecProject, sign({}, rsa.privateKey, { algorithm: 'RS256' })]],
    ['another key', () => [ecProject, sign({}, ecKeys().privateKey, { algorithm: 'ES256' })]],
    ['a signature of the wrong length', () => [ecProject, `${unsigned({ alg: 'ES256' }, '{}')}.AAAA`]],
    ['a critical extension', () => [hmacProject, signRaw('{}', hmacProject.secret, { alg: 'HS256', crit: ['x'] })]],
  ])('%s is refused', async (_name, make) => {
    expect(await outcome(...make())).toBe('401 PGRST301');
  });

  test("a token that one project has cached means nothing to another's key", async () => {
    const other = await server.createProject({ sql: WHOAMI });
    const token = hmacProject.token();
    expect(await outcome(hmacProject, token)).toBe('authenticated');
    expect(await outcome(other, token)).toBe('401 PGRST301');
  });

  test('a cached signature vouches for no other claims', async () => {
    const token = hmacProject.token({ sub: 'ann' });
    const [header, , signature] = token.split('.');
    const forged = [header, hmacProject.token({ sub: 'bob' }).split('.')[1], signature].join('.');
    expect(await outcome(hmacProject, token)).toBe('authenticated');
    expect(await outcome(hmacProject, forged)).toBe('401 PGRST301');
    expect(await outcome(hmacProject, token)).toBe('authenticated');
  });

  test('a project with no jwt takes no token', async () => {
    expect(await outcome(await server.createProject({ jwt: undefined }), hmacProject.token())).toBe('401 PGRST301');
  });

  test('no header or payload gives anything but a 401', async () => {
    const alg = fc.oneof(fc.constantFrom('HS256', 'RS256', 'ES256', 'EdDSA'), fc.jsonValue());
    const header = fc.record({ alg, kid: fc.jsonValue(), typ: fc.constant('JWT') }, { requiredKeys: ['alg'] });
    await fc.assert(
      fc.asyncProperty(header, fc.oneof(fc.json(), fc.string()), fc.nat(2), async (fields, payload, index) => {
        const project = [hmacProject, rsaProject, ecProject][index]!;
        expect(await outcome(project, signRaw(payload, 'wrong', fields))).toBe('401 PGRST301');
      }),
      { seed: 7, numRuns: 80 },
    );
  });
});

describe('claims', () => {
  test.each<[string, () => unknown]>([
    ['an exp just past', () => ({ exp: secondsFromNow(-1) })],
    ['an exp that is text', () => ({ exp: 'never' })],
    ['an nbf to come', () => ({ nbf: secondsFromNow(300) })],
    ['an iat to come', () => ({ iat: secondsFromNow(300) })],
    ['a NUL, which PostgreSQL cannot hold', () => ({ sub: 'ada\0' })],
    ['half a character in a nested name', () => ({ profile: [{ '\ud83d': 1 }] })],
    ['a list for a payload', () => [1]],
  ])('%s is refused', async (_name, claims) => {
    expect(await outcome(hmacProject, signRaw(JSON.stringify(claims()), hmacProject.secret))).toBe('401 PGRST303');
  });

  test('a cached token ends at its expiry', async () => {
    const token = hmacProject.token({ exp: secondsFromNow(600) });
    expect(await outcome(hmacProject, token)).toBe('authenticated');
    const clock = jest.spyOn(Date, 'now').mockReturnValue(secondsFromNow(600) * 1000);
    const late = await outcome(hmacProject, token).finally(() => clock.mockRestore());
    expect(late).toBe('401 PGRST303');
  });

  test('audience, issuer and required claims must all be there', async () => {
    const jwt = { secret: 's'.repeat(40), audience: 'shop', issuer: 'idp', claims: { org: 7 } };
    const project = await server.createProject({ sql: WHOAMI, jwt });
    const good = { aud: ['web', 'shop'], iss: 'idp', org: 7 };
    expect(await outcome(project, project.token(good))).toBe('authenticated');
    for (const change of [{ aud: undefined }, { aud: [] }, { aud: 'web' }, { iss: 'x' }, { org: '7' }, { org: [7] }]) {
      expect(await outcome(project, project.token({ ...good, ...change }))).toBe('401 PGRST303');
    }
  });

  test('no spelling of a role claim reaches SQL', async () => {
    const token = signRaw('{"role":"service_role","r\\u006fle":"service_role"}', hmacProject.secret);
    const { body } = await whoami(hmacProject, token, hmacProject.keys.service).expect(200);
    const plain = await whoami(hmacProject, hmacProject.token()).expect(200);
    expect(body[0]).toMatchObject({ claims: '{"role":"authenticated"}', db_role: plain.body[0].db_role });
  });

  test('large numbers keep their digits', async () => {
    const members = '"tenant_id":9007199254740993,"a":{"b":[0.10000000000000000001]}';
    const { body } = await whoami(hmacProject, signRaw(`{${members}}`, hmacProject.secret)).expect(200);
    expect(body[0]).toMatchObject({ tenant_id: '9007199254740993', claims: `{${members},"role":"authenticated"}` });
  });

  test('setting the role changes no other claim', () => {
    fc.assert(
      fc.property(fc.dictionary(fc.string(), fc.jsonValue()), fc.nat(2), (claims, indent) => {
        const text = JSON.stringify(claims, null, indent);
        expect(JSON.parse(claimsForSql(text, 'r').claimsJson)).toEqual({ ...JSON.parse(text), role: 'r' });
      }),
      { seed: 7, numRuns: 300 },
    );
  });
});

test('credentials seen before resolve without a promise, to the same caller', async () => {
  const resolver = server.app.get(CallerResolver);
  const headers = { apikey: hmacProject.keys.anon, authorization: `Bearer ${hmacProject.token({ sub: 'warm' })}` };
  const request = { headers };
  await eventually(async () => expect(await resolver.resolve(request)).toBe(resolver.resolve(request)));
});
