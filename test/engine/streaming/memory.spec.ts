import { execFileSync } from 'node:child_process';
import { ADMIN_TOKEN, apiClient, createDatabase, ensureBuilt, startProcess } from '../../support';
import { countLines, NDJSON, open } from './download';

ensureBuilt();

const SQL = `
  create view million as select generate_series(1, 1000000) as id, repeat('x', 120) as filler;
  create view widening as
    select n, repeat('x', case when n > 1000 then 1000000 else 1 end) as filler from generate_series(1, 1150) n;`;

it('streams a million rows, or very wide ones, in under 100 MB', async () => {
  const database = await createDatabase();
  const server = startProcess({ DATABASE_URL: database.url, ADMIN_TOKEN });
  const megabytes = () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(server.child.pid)])) / 1024;
  let sampler: NodeJS.Timeout | undefined;
  try {
    const url = await server.ready();
    const { keys } = await apiClient(url).createProject({ sql: SQL });
    const lines = async (path: string) =>
      countLines(await open(`${url}/rest/v1/${path}`, { apikey: keys.service, ...NDJSON }));
    await lines('million?limit=1');
    const before = megabytes();
    const samples: number[] = [];
    sampler = setInterval(() => samples.push(megabytes()), 200);

    expect(await lines('million')).toBe(1_000_000);
    expect(await lines('widening')).toBe(1150);
    expect(Math.max(...samples, megabytes()) - before).toBeLessThan(100);
  } finally {
    clearInterval(sampler);
    await server.stop();
    await database.drop();
  }
}, 120_000);
