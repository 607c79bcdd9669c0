import { randomBytes } from 'node:crypto';
import { unmetRequirements, versionWarning } from '@tenancy/control/rights';
import { CONTROL_VERSIONS } from '@tenancy/control/versions';
import { createDatabase, eventually, startApp, startProxy, type TestDatabase } from '../support';
import { asUser, findKey, PROJECTS } from './helpers';

let database: TestDatabase;
beforeEach(async () => {
  database = await createDatabase();
});
afterEach(() => database.drop());

it('prepares one database once for instances that start together', async () => {
  const apps = await Promise.all([1, 2, 3].map(() => startApp({ database })));
  try {
    const { keys } = await apps[0]!.createProject();
    const logins = await Promise.all(
      apps.map(
        async (app) =>
          (await (await findKey(app, keys.anon))!.project.tenant.pools.shared.query('select user')).rows[0].user,
      ),
    );
    expect([...new Set(logins)]).toEqual([expect.stringMatching(/^rg_authenticator_/)]);
  } finally {
    await Promise.all(apps.map((app) => app.close()));
  }
});

it('refuses a control schema from a newer release', async () => {
  await (await startApp({ database })).close();
  await database.query('update rowgate.version set version = 999');
  await expect(startApp({ database })).rejects.toThrow(/version 999.*Upgrade Rowgate/);
});

it('upgrades an older control schema', async () => {
  await database.query('create schema rowgate; create table rowgate.version as select 0 as version');
  const app = await startApp({ database });
  await app.admin.get(PROJECTS).expect(200, []);
  await app.close();
});

it("keeps the control schema private whatever the user's default privileges", async () => {
  await database.query(
    'alter default privileges grant all on tables to public; alter default privileges grant all on schemas to public',
  );
  await (await startApp({ database })).close();
  const { rows } = await database.query(`
    select has_schema_privilege('public', 'rowgate', 'usage') as schema, has_table_privilege('public', 'rowgate.projects', 'select') as table`);
  expect(rows).toEqual([{ schema: false, table: false }]);
});

it('leaves an auth function that the database already had', async () => {
  await database.query(`create schema auth; create function auth.role() returns text language sql return 'theirs'`);
  await (await startApp({ database })).close();
  expect((await database.query('select auth.role(), auth.uid()')).rows).toEqual([{ role: 'theirs', uid: null }]);
});

it("stops with PostgreSQL's reason when the login is refused", async () => {
  const DATABASE_URL = asUser(database.url, `nobody_${randomBytes(4).toString('hex')}`, 'wrong');
  await expect(startApp({ database, env: { DATABASE_URL } })).rejects.toThrow(/DATABASE_URL:\n.*nobody_/);
});

it('answers 503 while PostgreSQL is unreachable, at start or later, and recovers', async () => {
  const proxy = await startProxy(database.url);
  proxy.cut();
  const app = await startApp({ database, env: { DATABASE_URL: proxy.url } });
  try {
    for (const outage of ['at start', 'later']) {
      proxy.cut();
      await app.http.get('/health/live').expect(200);
      await app.http.get('/health/ready').expect(503);
      expect((await app.admin.post(PROJECTS).send({ name: outage }).expect(503)).body.code).toBe('PGRST000');
      await expect(findKey(app, `rg_anon_${'0'.repeat(48)}`)).rejects.toMatchObject({ status: 503 });

      proxy.restore();
      await eventually(() => app.http.get('/health/ready').expect(200));
      await app.createProject({ name: outage });
    }
  } finally {
    await app.close();
    await proxy.close();
  }
});

describe('versions', () => {
  it('refuses PostgreSQL 13', () => {
    const rights = { superuser: true, createRole: true, bypassRls: true, createSchema: true, sharesConnect: true };
    const user = { version: 130_020, name: 'a', database: 'b', foreignGroups: [], ...rights };
    expect(unmetRequirements(user)).toEqual([expect.stringContaining('14 or later is needed, and this is 13.20')]);
  });

  it('warns of those that mix up row security between roles', () => {
    const versions = [140_013, 140_014, 150_008, 150_009, 160_004, 160_005, 170_000, 170_001, 180_000];
    expect(versions.filter((version) => versionWarning(version)?.includes('CVE-2024-10976'))).toEqual([
      140_013, 150_008, 160_004, 170_000,
    ]);
  });
});

it('opens a stored URL that demands what the server lacks, and refuses it as a new one', async () => {
  const remote = await createDatabase();
  const urlWith = (search: string) => Object.assign(new URL(remote.url), { search }).href;
  const databaseUrl = urlWith('channel_binding=require&gssencmode=require&target_session_attrs=standby');
  const app = await startApp({ database });
  try {
    const { id, keys } = await app.createProject({ databaseUrl: remote.url, sql: 'create table notes (id int)' });
    await database.query('update rowgate.projects set database_url = $1, direct_url = $1', [databaseUrl]);
    await database.query(CONTROL_VERSIONS.find((step) => step.includes('rowgate_unchecked'))!);
    const upgraded = await startApp({ database });
    const answer = await upgraded.http.get('/rest/v1/notes').set('apikey', keys.service);
    await upgraded.close();
    expect([answer.status, answer.body]).toEqual([200, []]);

    const update = (url: string) => app.admin.patch(`${PROJECTS}/${id}`).send({ databaseUrl: url });
    expect((await update(databaseUrl).expect(400)).text).toContain('gssencmode');
    expect((await update(urlWith('channel_binding=require'))).body).toMatchObject({
      code: 'RG420',
      details: [expect.stringContaining('channel_binding=require')],
    });
  } finally {
    await app.close();
    await remote.drop();
  }
});

describe('the password of a new login', () => {
  // PostgreSQL hashes a plain password with the database's count of iterations, which tells it from one sent hashed.
  const markPlain = ({ name, query }: TestDatabase) => query(`alter database ${name} set scram_iterations = 4097`);
  const SENT_PLAIN = `rolpassword like 'SCRAM-SHA-256$4097:%'`;

  /** As Neon does, at the commit. */
  const REFUSE_HASHES = `
    create schema host;
    create table host.changes ();
    create function host.note() returns event_trigger security definer language plpgsql as 'begin insert into host.changes default values; end';
    create function host.refuse() returns trigger security definer language plpgsql as $$ begin
      if exists(select from pg_authid where pg_xact_status(xmin::text::xid8) = 'in progress' and not ${SENT_PLAIN}) then
        raise 'Received HTTP code 400 from control plane: {"error":"Neon only supports being given plaintext passwords"}'
          using errcode = 'XX000';
      end if;
      return null;
    end $$;
    create constraint trigger refuse after insert on host.changes initially deferred
      for each row execute function host.refuse();
    create event trigger note on ddl_command_end execute function host.note()`;

  it.each([
    ['is sent as a hash', false],
    ['is sent plain to a server that has refused the hash', true],
  ])('%s', async (_, refuses) => {
    const remote = await createDatabase();
    for (const host of [database, remote]) {
      await markPlain(host);
      if (refuses) await host.query(REFUSE_HASHES);
    }
    const app = await startApp({ database });
    try {
      for (const databaseUrl of [undefined, remote.url]) {
        const { service } = await app.createProject({ databaseUrl, sql: 'create view me as select session_user' });
        const shared = await service.get('/rest/v1/me').expect(200);
        const own = await service.post('/rest/v1/sql').send({ query: 'select * from me' }).expect(200);
        const logins = (shared.text + own.text).match(/rg_\w+/g);
        const { rows } = await database.query(`select ${SENT_PLAIN} as plain from pg_authid where rolname = any($1)`, [
          logins,
        ]);
        expect(rows).toEqual([{ plain: refuses }, { plain: refuses }]);
      }
    } finally {
      await app.close();
      await remote.drop();
    }
  });
});
