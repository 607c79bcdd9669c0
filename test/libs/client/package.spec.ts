import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const USE = `console.log(String(createClient('http://127.0.0.1', 'key').from('t').select('id').url))`;

test.each([
  ['commonjs', `const { createClient } = require('rowgate/client')`],
  ['module', `import { createClient } from 'rowgate/client'`],
])('loads as %s', async (type, load) => {
  const { stdout } = await promisify(execFile)(process.execPath, [`--input-type=${type}`, '-e', `${load}; ${USE}`], {
    cwd: __dirname,
  });
  expect(stdout).toBe('http://127.0.0.1/rest/v1/t?select=id\n');
});
