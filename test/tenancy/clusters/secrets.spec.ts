import { ADMIN_TOKEN, apiClient, createDatabase, ensureBuilt, runCli, startProcess, startProxy } from '../../support';
import { asUser, PROJECTS } from '../helpers';

ensureBuilt();

const JWT_SECRET = 'jwt-secret-that-must-stay-on-the-server';
const PASSWORD = 'password-that-must-stay-on-the-server';

it('shows no stored secret in an answer, an error or the log', async () => {
  const [main, other] = await Promise.all([createDatabase(), createDatabase()]);
  await other.query(`create role ${other.name} login superuser password '${PASSWORD}'`);
  const link = await startProxy(asUser(other.url, other.name, PASSWORD));
  const server = startProcess({ DATABASE_URL: main.url, ADMIN_TOKEN, LOG_LEVEL: 'trace' });
  const seen: string[] = [];
  try {
    const { url, admin, http } = apiClient(await server.ready());
    const options = ['--id', 'far', '--database-url', link.url, '--replica-urls', link.url, '--jwt-secret', JWT_SECRET];
    const cli = await runCli({ ADMIN_TOKEN }, ['project', 'create', 'Far', '--url', url, ...options]);
    const created = JSON.parse(cli.stdout);
    expect(created).toMatchObject({ hasDatabaseUrl: true, replicaCount: 1 });
    const apikey = created.keys.service;
    const project = `${PROJECTS}/far`;
    const tour = async () => {
      const statuses = [];
      for (const send of [
        () => admin.post(`${project}/migrations`).send({ name: 'one', sql: 'create table notes (id int)' }),
        () => admin.get(PROJECTS),
        () => admin.patch(project).send({ databaseUrl: link.url, tier: 'pro' }),
        () => admin.patch(project).send({ replicaUrls: [`${link.url}?sslmode=wrong`], jwt: { secret: [JWT_SECRET] } }),
        () => admin.post(PROJECTS).send({ name: 'Lost', databaseUrl: `${link.url}_missing` }),
        () => admin.post(PROJECTS).type('json').send(`{"databaseUrl": "${link.url}" oops`),
        () => admin.get(`${project}/advice`),
        () => http.get('/rest/v1/notes').set({ apikey }),
        () => http.get('/rest/v1/notes').set({ apikey, Authorization: 'Bearer a.b.c' }),
        () => http.get('/rest/v1/').set({ apikey }),
        () => http.post('/rest/v1/sql').set({ apikey }).send({ query: 'select 1' }),
        () => http.get('/health/ready'),
      ]) {
        const { status, headers, text } = await send();
        seen.push(JSON.stringify(headers), text);
        statuses.push(status);
      }
      return statuses;
    };
    expect(await tour()).toEqual([201, 200, 200, 400, 400, 400, 200, 200, 401, 200, 200, 200]);
    link.cut();
    expect(await tour()).toContain(503);
    seen.push((await http.get('/metrics')).text);

    const { stdout, stderr } = await server.stop();
    expect(stdout).toContain('A database did not answer');
    const passwords =
      'select login_password as it from rowgate.projects union select authenticator_password from rowgate.installation';
    const stored = [...(await main.query(passwords)).rows, ...(await other.query(passwords)).rows].map(({ it }) => it);
    expect(stored).toHaveLength(3);
    const everything = [...seen, cli.stdout, cli.stderr, stdout, stderr].join('\n');
    const secrets = [...stored, JWT_SECRET, PASSWORD, ADMIN_TOKEN, main.url, link.url];
    expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
  } finally {
    await server.stop();
    await Promise.all([link.close(), main.drop(), other.drop()]);
  }
});
