import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { sign } from 'jsonwebtoken';
import { bearer, fetchJson, fetchText } from './http';
import { ROOT } from './paths';
import { type Server, startServer, type Variables } from './server';
import { sum } from './stats';

const ADMIN_TOKEN = randomBytes(24).toString('hex');
const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

export const PUBLIC_PEM = publicKey.export({ type: 'spki', format: 'pem' }).toString();
export const PUBLIC_JWK = JSON.stringify(publicKey.export({ format: 'jwk' }));

export interface Project {
  readonly id: string;
  readonly schema: string;
  readonly keys: { readonly anon: string; readonly service: string };
}

export interface Launch {
  /** Tells its profile from the others. */
  readonly label: string;
  readonly node?: string;
  readonly env?: Variables;
  /** The checkout whose build runs, if not this one. */
  readonly root?: string;
}

export function startRowgate(
  url: string,
  { label, node, env, root = ROOT }: Launch,
  profile?: string,
): Promise<Server> {
  const flags = profile ? ['--cpu-prof', `--cpu-prof-dir=${join(profile, label)}`] : [];
  const variables = { PORT: '0', DATABASE_URL: url, ADMIN_TOKEN, ...env };
  return startServer(node ?? process.execPath, [...flags, join(root, 'dist/src/main.js')], variables);
}

const admin = <T>({ port }: Server, path: string, body: object): Promise<T> =>
  fetchJson(port, { path: `/admin/v1/${path}`, headers: bearer(ADMIN_TOKEN), body: JSON.stringify(body) });

export const migrate = (server: Server, { id }: Project, name: string, sql: string): Promise<unknown> =>
  admin(server, `projects/${id}/migrations`, { name, sql });

export async function createProject(server: Server, id: string, sql: string, tier?: string): Promise<Project> {
  const jwt = { publicKey: PUBLIC_PEM, audience: id };
  const project = await admin<Project>(server, 'projects', { id, name: id, tier, jwt });
  await migrate(server, project, 'tables', sql);
  return project;
}

/** A signed-in user of one organisation: the project's key and an RS256 token. */
export function userHeaders({ id, keys }: Project, org: number, role = 'authenticated'): Record<string, string> {
  const sub = `00000000-0000-4000-8000-${String(org).padStart(12, '0')}`;
  const claims = { sub, role, email: `user${org}@example.com`, org_id: org };
  const token = sign(claims, privateKey, { algorithm: 'RS256', audience: id, expiresIn: '1d' });
  return { apikey: keys.anon, ...bearer(token) };
}

/** Lets a signed-in user read and add the rows of their own organisation. */
export const policyOn = (table: string): string => `
  alter table ${table} enable row level security;
  create policy own on ${table} to authenticated using (org_id = (select (auth.jwt() ->> 'org_id')::int));
  grant select, insert on ${table} to authenticated;`;

/** The sum of the series of a metric whose labels include `label`. */
export async function metric({ port }: Server, name: string, label = ''): Promise<number> {
  const lines = (await fetchText(port, { path: '/metrics' })).split('\n');
  const series = lines.filter((line) => line.split(/[{ ]/, 1)[0] === `rowgate_${name}` && line.includes(label));
  if (series.length === 0) throw new Error(`/metrics has no rowgate_${name} ${label}`);
  return sum(series.map((line) => Number(line.split(' ').at(-1))));
}
