const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { install, run } = require('./install');
const { withServer } = require('./serve');

const EXAMPLE = path.join(__dirname, '..', '..', 'examples', 'shop');

async function send(url, status, headers, body) {
  const method = body === undefined ? 'GET' : 'POST';
  const response = await fetch(url, { method, headers: { ...headers, 'Content-Type': 'application/json' }, body });
  const text = await response.text();
  assert.equal(response.status, status, `${method} ${url}: ${text}`);
  return text;
}

async function createProject(url, adminToken) {
  const admin = { Authorization: `Bearer ${adminToken}` };
  const projects = `${url}/data/admin/v1/projects`;
  const { id, keys } = JSON.parse(await send(projects, 201, admin, '{"name":"Shop"}'));
  const sql = fs.readFileSync(path.join(EXAMPLE, 'schema.sql'), 'utf8');
  await send(`${projects}/${id}/migrations`, 201, admin, JSON.stringify({ name: 'shop', sql }));
  return { apikey: keys.service };
}

async function useShop(url, adminToken) {
  const key = await createProject(url, adminToken);
  const orders = `${url}/data/rest/v1/orders`;
  assert.equal(await send(`${url}/greetings`, 201, {}, '{"name":"Ada"}'), '{"greeting":"Hello, Ada"}');
  assert.equal(
    await send(`${orders}?select=reference,total`, 201, key, '{"reference":"b-1","total":9007199254740993}'),
    '[{"reference":"B-1","total":9007199254740993}]',
  );
  assert.equal(await send(`${orders}?select=total,card&series=A`, 200, key), '[{"total":19.90,"card":"**** 3333"}]');
  await send(orders, 422, key, '{"reference":"b-2","total":-1}');
  await send(`${url}/data/rest/v1/ledger`, 403, key);

  const { project } = JSON.parse(await send(`${url}/accounts`, 201, {}, '{"name":"Acme","user":"ada"}'));
  const ordersOf = (user) => send(`${url}/accounts/${project}/users/${user}/orders`, 200, {});
  assert.equal(await ordersOf('ada'), '[{"reference":"W-1","notes":[{"text":"A welcome gift"}]}]');
  assert.equal(await ordersOf('bo'), '[]');
}

/** The example compiles and runs against the package, which shares a host's Nest 11 and brings its own to Nest 12. */
async function checkExample(source, directory, host) {
  fs.cpSync(EXAMPLE, directory, {
    recursive: true,
    filter: (file) => !['node_modules', 'dist'].includes(path.basename(file)),
  });
  const runtime = host.prepare(directory);
  assert.equal(parseInt(run('node', ['--print', 'process.versions.node'], directory, runtime)), host.node);
  install(source, directory, runtime);
  // npm only warns of some peers that it could not satisfy, and this fails on them.
  run('npm', ['ls', '--all'], directory, runtime);
  for (const name of ['@nestjs/common', '@nestjs/core']) {
    const from = (folder) => require.resolve(`${name}/package.json`, { paths: [path.join(directory, folder)] });
    assert.equal(parseInt(require(from('.')).version), host.nest);
    assert.equal(from('node_modules/rowgate') === from('.'), host.nest === 11);
  }
  run('npm', ['run', 'build'], directory, runtime);

  const useHost = async (url, adminToken) => {
    await useShop(url, adminToken);
    // The hook throws the host's HttpException, which on Nest 12 is not Rowgate's class.
    const refusal = await send(`${url}/data/rest/v1/orders?series=1`, 400, await createProject(url, adminToken));
    assert.match(refusal, /A series is capital letters/);
  };
  // The standalone server is here for its embedded database.
  await withServer('npx', ['--no', 'rowgate'], directory, async () => {
    const { databaseUrl, adminToken } = JSON.parse(fs.readFileSync(path.join(directory, '.rowgate', 'server.json')));
    const env = { ...runtime, DATABASE_URL: databaseUrl, ADMIN_TOKEN: adminToken };
    await withServer('node', ['dist/main.js'], directory, (url) => useHost(url, adminToken), env);
  });
}

module.exports = { checkExample };
