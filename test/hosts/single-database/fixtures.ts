import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sign } from 'jsonwebtoken';
import supertest from 'supertest';
import type { Environment } from '@platform/config/load-config';
import { createApp } from '@hosts/app/create-app';
import { loadSingleDatabaseConfig } from '@hosts/postgrest-config/load-app-config';
import { AdminServer } from '@hosts/single-database/admin-server';
import { createDatabase, createTempDir, eventually, queryOnce } from '../../support';

export const SECRET = 'a passphrase of at least 32 characters';

export type Fixture = Awaited<ReturnType<typeof createFixture>>;

export const bearer = (claims: object, secret = SECRET) => ({ Authorization: `Bearer ${sign(claims, secret)}` });

/** A directory for config files. */
export function createFiles() {
  const { path, remove } = createTempDir();
  const write = (name: string, content: string | Buffer) => {
    writeFileSync(join(path, name), content);
    return join(path, name);
  };
  return { path, remove, write };
}

/** A database set up as for PostgREST: a login with no rights of its own, an anonymous role and a member role. */
export async function createFixture() {
  const database = await createDatabase();
  const roles = { login: `${database.name}_login`, anon: `${database.name}_anon`, member: `${database.name}_member` };
  await database.query(`
    create role ${roles.anon}; create role ${roles.member};
    create role ${roles.login} login noinherit password 'p w@''d' in role ${roles.anon}, ${roles.member};
    create schema api; create schema other; grant usage on schema api, other to public;
    alter default privileges grant select on tables to public;
    create view api.whoami as select current_user::text as role, current_setting('request.jwt.claims') as claims;
    create view api.numbers as select generate_series(1, 5) as n;
    create function api.setting(name text) returns text stable language sql as 'select current_setting(name, true)';`);
  const uri = Object.assign(new URL(database.url), { username: roles.login, password: "p w@'d" }).href;
  const env = {
    LOG_LEVEL: process.env.TEST_LOG_LEVEL ?? 'silent',
    PGRST_DB_URI: uri,
    PGRST_DB_SCHEMAS: 'api',
    PGRST_DB_ANON_ROLE: roles.anon,
    PGRST_JWT_SECRET: SECRET,
    PGRST_SERVER_HOST: '127.0.0.1',
    PGRST_SERVER_PORT: '0',
    PGRST_ADMIN_SERVER_PORT: '0',
  };
  const running: { close: () => Promise<void> }[] = [];

  const boot = async (overrides: Environment = {}, configFile?: string) => {
    const app = await createApp(loadSingleDatabaseConfig({ env: { ...env, ...overrides }, configFile }));
    running.push(app);
    await app.listen(0, '127.0.0.1');
    return { http: supertest(await app.getUrl()), admin: supertest((await app.get(AdminServer).listen())!) };
  };
  const stopAll = () => Promise.all(running.splice(0).map((app) => app.close()));
  return {
    database,
    roles,
    env,
    /** A server that may not be ready yet. */
    boot,
    start: async (...settings: Parameters<typeof boot>) => {
      const server = await boot(...settings);
      await eventually(() => server.admin.get('/ready').expect(200));
      return server;
    },
    stopAll,
    close: async () => {
      await stopAll();
      await database.drop();
      const all = Object.values(roles).join();
      await queryOnce(process.env.TEST_DATABASE_URL!, `drop owned by ${all}; drop role ${all}`);
    },
  };
}
