import { createHmac, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { serverUrl } from '@platform/http/server-url';
import type { TestProject } from '../../support';

/** Shows what PostgreSQL knows about the caller. */
export const WHOAMI = `
  create view whoami as select current_user::text as db_role, auth.role() as role,
    current_setting('request.jwt.claims') as claims, current_setting('app.current_tenant_id', true) as tenant_id;
  grant select on whoami to anon, authenticated;`;

export const whoami = (project: TestProject, token: string, key = project.keys.anon) =>
  project.withKey(key).get('/rest/v1/whoami').set('Authorization', `Bearer ${token}`);

export const secondsFromNow = (seconds: number) => Math.floor(Date.now() / 1000) + seconds;

export const rsaKeys = (modulusLength = 2048) => generateKeyPairSync('rsa', { modulusLength });
export const ecKeys = (namedCurve = 'P-256') => generateKeyPairSync('ec', { namedCurve });
export const pem = (key: KeyObject) =>
  key.export({ type: key.type === 'public' ? 'spki' : 'pkcs8', format: 'pem' }).toString();
export const jwk = (key: KeyObject, extra: object = {}) => ({ ...key.export({ format: 'jwk' }), ...extra });

export const unsigned = (header: object, payloadJson: string) =>
  [JSON.stringify(header), payloadJson].map((part) => Buffer.from(part).toString('base64url')).join('.');

/** An HS256 token of exactly this text, which a library would tidy or refuse. */
export function signRaw(payloadJson: string, secret: string, header: object = { alg: 'HS256' }) {
  const body = unsigned(header, payloadJson);
  return `${body}.${createHmac('sha256', secret).update(body).digest('base64url')}`;
}

/** An identity provider's key set on loopback. Change `keys`, or take over with `answer`. */
export async function startKeyServer(keys: object[]) {
  const state = {
    keys,
    fetches: 0,
    answer: (response: ServerResponse): unknown => response.end(JSON.stringify({ keys: state.keys })),
  };
  const server = createServer((_request, response) => {
    state.fetches++;
    state.answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(state, { url: `${serverUrl(server)}/jwks`, close: () => server.close().closeAllConnections() });
}
