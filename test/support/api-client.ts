import { randomBytes } from 'node:crypto';
import { sign } from 'jsonwebtoken';
import supertest from 'supertest';

export const ADMIN_TOKEN = 'admin-token-for-tests-0123456789abcdef';

export type Agent = ReturnType<typeof supertest.agent>;
export type TestProject = Awaited<ReturnType<typeof createProject>>;

/** The body of `POST /admin/v1/projects`, and a first migration. */
export type ProjectOptions = { sql?: string } & Record<string, unknown>;

/** Ways to call a running server. Every path is relative to its root. */
export function apiClient(url: string, adminToken = ADMIN_TOKEN) {
  const admin = supertest.agent(url).set('Authorization', `Bearer ${adminToken}`);
  return {
    url,
    http: supertest(url),
    admin,
    adminToken,
    createProject: (options: ProjectOptions = {}) => createProject(url, admin, options),
  };
}

async function createProject(url: string, admin: Agent, { sql, ...body }: ProjectOptions) {
  const secret = (body.jwt as { secret?: string } | undefined)?.secret ?? randomBytes(24).toString('hex');
  const created = await create(admin, '/admin/v1/projects', { name: 'Test project', jwt: { secret }, ...body });
  const { id, schema, keys } = created.body as { id: string; schema: string; keys: { anon: string; service: string } };
  const withKey = (key: string) => supertest.agent(url).set('apikey', key);
  const token = (claims: object = {}) => sign({ exp: Math.floor(Date.now() / 1000) + 3600, ...claims }, secret);
  let migrations = 0;
  const migrate = (text: string, name = `step_${String(++migrations).padStart(4, '0')}`) =>
    create(admin, `/admin/v1/projects/${id}/migrations`, { name, sql: text });
  if (sql) await migrate(sql);
  return {
    id,
    schema,
    keys,
    secret,
    token,
    /** Throws unless the migration is applied. */
    migrate,
    withKey,
    anon: withKey(keys.anon),
    service: withKey(keys.service),
    user: (claims: object = {}) => withKey(keys.anon).set('Authorization', `Bearer ${token(claims)}`),
  };
}

async function create(admin: Agent, path: string, body: object) {
  const response = await admin.post(path).send(body);
  if (response.status !== 201) throw new Error(`POST ${path} answered ${response.status}: ${response.text}`);
  return response;
}
