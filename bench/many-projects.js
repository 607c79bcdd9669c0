// Measures one instance that serves many projects: node bench/many-projects.js [projects] [tables]
// Linux only, since it reads the peak of resident memory from /proc.
const { readFileSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { Client } = require('pg');
const { call, chainOfTables, createProjects, inParallel, startDatabase, startServer } = require('./setup');

const [PROJECTS = 1000, TABLES = 20] = process.argv.slice(2).map(Number);
const MAX_RSS_MB = 500;
/** With the defaults: POOL_SIZE + SQL_CONNECTIONS + 7. */
const CONNECTION_BUDGET = 27;
const CLIENTS = 32;

async function withServer(url, work) {
  const server = await startServer(url);
  try {
    return await work(server);
  } finally {
    await server.stop();
  }
}

async function medianStartMs(url) {
  const times = await inParallel(3, 1, () => withServer(url, (server) => server.startMs));
  return Math.round(times.sort((a, b) => a - b)[1]);
}

async function peakConnectionsDuring(url, work) {
  const client = new Client(url);
  await client.connect();
  let peak = 0;
  let done = false;
  const sample = async () => {
    for (; !done; await sleep(50)) {
      const { rowCount } = await client.query(`select from pg_stat_activity where application_name ~ '^rowgate'`);
      peak = Math.max(peak, rowCount);
    }
  };
  await Promise.all([sample(), work().finally(() => (done = true))]).finally(() => client.end());
  return peak;
}

async function touch(server, { keys }) {
  const rows = await call(server, '/rest/v1/t1?select=*,t0(name)&id=eq.1', keys.service);
  if (rows[0]?.t0.name !== 'first') throw new Error(`Unexpected rows: ${JSON.stringify(rows)}`);
  await call(server, '/rest/v1/t0', keys.service, { id: 2, name: 'second' });
  await call(server, '/rest/v1/sql', keys.service, { query: 'select count(*) from t0' });
}

async function measure(url) {
  const emptyStartMs = await medianStartMs(url);
  console.error(`Creating ${PROJECTS} projects of ${TABLES} tables`);
  const projects = await withServer(url, (server) => createProjects(server, PROJECTS, chainOfTables(TABLES)));
  const fullStartMs = await medianStartMs(url);
  console.error('Calling each project');
  return withServer(url, async (server) => {
    const peakConnections = await peakConnectionsDuring(url, () =>
      inParallel(PROJECTS, CLIENTS, (index) => touch(server, projects[index])),
    );
    const [, peakKiB] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'));
    return { emptyStartMs, fullStartMs, peakConnections, peakRssMb: Math.round((peakKiB * 1024) / 1e6) };
  });
}

async function main() {
  const database = await startDatabase({ fsync: 'off' });
  const figures = await measure(database.url).finally(database.remove);
  console.log({ projects: PROJECTS, tables: TABLES, ...figures });
  if (figures.peakRssMb >= MAX_RSS_MB || figures.peakConnections > CONNECTION_BUDGET) {
    throw new Error(`The budget is ${MAX_RSS_MB} MB and ${CONNECTION_BUDGET} connections`);
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
