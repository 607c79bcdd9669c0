// A real server process on a throwaway PostgreSQL, and projects to fill it with. Run `npm run build` first.
/* global fetch, performance */
const { spawn } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { createInterface } = require('node:readline');
const { startEmbeddedPostgres } = require('../dist/src/database/embedded/embedded-postgres');

const MAIN = path.join(__dirname, '..', 'dist', 'src', 'main.js');
const ADMIN_TOKEN = randomBytes(24).toString('hex');

async function startDatabase(settings = {}) {
  const directory = fs.mkdtempSync(path.join(tmpdir(), 'rowgate-bench-'));
  fs.chmodSync(directory, 0o755);
  const server = await startEmbeddedPostgres(directory, settings);
  const remove = async () => {
    await server.stop();
    fs.rmSync(directory, { recursive: true });
  };
  return { url: server.url, remove };
}

/** Resolves once the server listens. It runs with default settings, apart from `env`. */
async function startServer(databaseUrl, env = {}) {
  const began = performance.now();
  const child = spawn(process.execPath, [MAIN], {
    cwd: __dirname,
    env: { PORT: '0', DATABASE_URL: databaseUrl, ADMIN_TOKEN, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      const match = /^Rowgate is listening on (\S+)/.exec(line);
      if (match) resolve(match[1]);
    });
    exited.then(() => reject(new Error('The server ended before it listened')));
  });
  const stop = () => {
    child.kill();
    return exited;
  };
  return { url, pid: child.pid, startMs: performance.now() - began, stop };
}

/** A GET, or a POST when there is a body. Throws unless it succeeds. */
async function call(server, route, token, body) {
  const response = await fetch(server.url + route, {
    method: body ? 'POST' : 'GET',
    headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
    body: body && JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${route} answered ${response.status}: ${await response.text()}`);
  return response.json();
}

/** Calls `job` with each index below `count`, `width` at a time. */
async function inParallel(count, width, job) {
  const results = [];
  let next = 0;
  const worker = async () => {
    for (let index = next++; index < count; index = next++) results[index] = await job(index);
  };
  await Promise.all(Array.from({ length: width }, worker));
  return results;
}

/** Tables t0, t1 and so on, each with one row and a foreign key to the one before. */
function chainOfTables(count) {
  const table = (_, n) => `
    create table t${n} (id int primary key, parent_id int references t${Math.max(n - 1, 0)}, name varchar(80) not null,
                        amount numeric(12, 2), active boolean, created_at timestamptz);
    insert into t${n} values (1, 1, 'first', 9.99, true, now());`;
  return Array.from({ length: count }, table).join('');
}

function createProjects(server, count, sql) {
  return inParallel(count, 3, async (index) => {
    const project = await call(server, '/admin/v1/projects', ADMIN_TOKEN, { name: `Project ${index}` });
    await call(server, `/admin/v1/projects/${project.id}/migrations`, ADMIN_TOKEN, { name: 'tables', sql });
    return project;
  });
}

module.exports = { call, chainOfTables, createProjects, inParallel, startDatabase, startServer };
