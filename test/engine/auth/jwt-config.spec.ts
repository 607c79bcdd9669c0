import { generateKeyPairSync } from 'node:crypto';
import { signingKeyFingerprint } from '@engine/auth/jwt-config';
import { startApp, type TestApp } from '../../support';
import { ecKeys, jwk, pem, rsaKeys } from './fixtures';

const { publicKey, privateKey } = rsaKeys();
const secret = 'x'.repeat(32);
let server: TestApp;

beforeAll(async () => (server = await startApp()));
afterAll(() => server.close());

test.each<[string, object, RegExp]>([
  ['a private key', { publicKey: pem(privateKey) }, /private key/],
  ['a private JWK', { publicKey: JSON.stringify(jwk(privateKey)) }, /private key/],
  ['a short RSA key', { publicKey: pem(rsaKeys(1024).publicKey) }, /2048/],
  ['another curve', { publicKey: pem(ecKeys('P-384').publicKey) }, /secp384r1/],
  ['another type', { publicKey: pem(generateKeyPairSync('ed25519').publicKey) }, /ed25519/],
  ['an alg of another type', { publicKey: JSON.stringify(jwk(publicKey, { alg: 'ES256' })) }, /alg that does not fit/],
  ['text that is no key', { publicKey: 'hello' }, /cannot be read/],
  ['a short secret', { secret: 'hunter2' }, /32/],
  ['a public key as the secret', { secret: pem(publicKey) }, /PEM/],
  ['a URL with no scheme', { jwksUrl: 'auth.example/jwks' }, /http/],
  ['two keys', { secret, publicKey: pem(publicKey) }, /one of/],
  ['a claim beyond exact numbers', { secret, claims: { org: 2 ** 60 } }, /org/],
])('%s is refused by name', async (_name, jwt, fault) => {
  const response = await server.admin.post('/admin/v1/projects').send({ name: 'Shop', jwt }).expect(400);
  expect(response.text).toMatch(fault);
});

test('a fingerprint follows the key and not its spelling', () => {
  const groups = [
    [
      pem(publicKey),
      ` ${pem(publicKey).replaceAll('\n', '\r\n')}`,
      publicKey.export({ type: 'pkcs1', format: 'pem' }).toString(),
      JSON.stringify(jwk(publicKey, { kid: 'a' })),
    ].map((spelling) => ({ publicKey: spelling })),
    [{ publicKey: pem(ecKeys().publicKey) }],
    [{ secret }, { secret: `${secret}\0`, audience: 'a' }],
    [{ secret: `${secret}y` }],
    [{ jwksUrl: 'https://auth.example/keys' }, { jwksUrl: 'HTTPS://Auth.Example:443/a/../keys#b' }],
    [{ jwksUrl: 'https://auth.example/other' }],
  ].map((group) => group.map(signingKeyFingerprint));
  expect(groups.map((group) => new Set(group).size)).toEqual([1, 1, 1, 1, 1, 1]);
  expect(new Set(groups.flat()).size).toBe(6);
});
