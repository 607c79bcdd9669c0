import { sign } from 'jsonwebtoken';
import supertest from 'supertest';
import { createDatabase, eventually, startProcess } from '../../support';
import { metricsOf } from './projects';
import { answeringRoutes, bearer, METRICS_TOKEN, metricsPage, servedRoutes } from './routes';

const SECRET = 'a passphrase of at least 32 characters';
const NO_SUCH_OPTION = 'no-such-option';

const variableOf = (option: string) => `PGRST_${option.replace(/[-.]/g, '_').toUpperCase()}`;

/** It runs two workers, since some metrics exist only then. */
export async function observeSingleDatabase(wanted: { routes: string[]; adminRoutes: string[]; aliases: string[] }) {
  const database = await createDatabase();
  const server = startProcess({
    // An empty value sets nothing, and an unknown name still gets its warning.
    ...Object.fromEntries([NO_SUCH_OPTION, ...wanted.aliases].map((alias) => [variableOf(alias), ''])),
    PGRST_DB_URI: database.url,
    PGRST_JWT_SECRET: SECRET,
    PGRST_SERVER_HOST: '127.0.0.1',
    PGRST_SERVER_PORT: '0',
    PGRST_ADMIN_SERVER_PORT: '0',
    WORKERS: '2',
    METRICS_TOKEN,
  });
  try {
    const url = await server.ready();
    const adminUrl = (await server.waitFor(/The admin server is at (\S+)/))[1]!;
    await eventually(() => supertest(adminUrl).get('/ready').expect(200));
    const { role } = (await database.query('select current_user as role')).rows[0];
    const audiences = { public: {}, caller: bearer(sign({ role }, SECRET)), monitor: bearer(METRICS_TOKEN) };
    const port = { url, metricsUrl: adminUrl, audiences };
    const isWarnedOf = (option: string) =>
      new RegExp(`\\b${variableOf(option)}\\b`).test(server.output.stdout + server.output.stderr);
    await eventually(() => isWarnedOf(NO_SUCH_OPTION));
    return {
      singleDatabaseRoutes: await servedRoutes({ ...port, mountsAtRoot: true }, wanted.routes),
      adminPortRoutes: await answeringRoutes({ ...port, url: adminUrl }, wanted.adminRoutes),
      postgrestAliases: wanted.aliases.filter((alias) => !isWarnedOf(alias)),
      singleDatabaseMetrics: metricsOf(await metricsPage(adminUrl)),
    };
  } finally {
    await server.stop();
    await database.drop();
  }
}
