const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { install, run } = require('./install');
const { withServer } = require('./serve');

const PROGRAM = `import { createClient } from 'rowgate/client';
export async function countTodos(url: string, key: string): Promise<number | undefined> {
  const { data } = await createClient(url, key).from('todos').select('id').limit(2);
  return data?.length;
}
`;

async function fetchText(url, headers) {
  const response = await globalThis.fetch(url, { headers });
  assert.equal(response.status, 200, url);
  return response.text();
}

async function checkExplorer(url) {
  const assets = (await fetchText(`${url}/docs`)).match(/docs\/[\w-]+\.(?:js|css)/g) ?? [];
  assert.notEqual(assets.length, 0, '/docs names no assets');
  for (const asset of assets) assert.notEqual(await fetchText(`${url}/${asset}`), '', asset);
}

/** Through the compiler, so that the package's declarations are checked too. */
async function checkClient(directory, url, key) {
  fs.writeFileSync(path.join(directory, 'program.mts'), PROGRAM);
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  run(process.execPath, [require.resolve('typescript/bin/tsc'), ...options, 'program.mts'], directory);
  const { countTodos } = await import(path.join(directory, 'program.mjs'));
  assert.equal(await countTodos(url, key), 2);
}

/** In an empty application, `npx rowgate` serves the demo and the explorer, and `rowgate/client` reads from it. */
async function checkDemo(source, directory) {
  install(source, directory);
  await withServer('npx', ['--no', 'rowgate'], directory, async (url, output) => {
    const [, apikey] = /^ANON_KEY=(\S+)$/m.exec(output);
    const orders = JSON.parse(await fetchText(`${url}/rest/v1/orders?select=id,customer(name)&limit=2`, { apikey }));
    assert.deepEqual(
      orders.map(({ customer }) => typeof customer.name),
      ['string', 'string'],
    );
    await checkExplorer(url);
    await checkClient(directory, url, apikey);
  });
}

module.exports = { checkDemo };
