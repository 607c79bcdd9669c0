import { ensureBuilt, runCli } from '../support';

ensureBuilt();

test.each([
  ['missing.conf', 'it does not exist'],
  ['.', 'a file was expected, and it is a directory'],
])('the config file %s is refused in words', async (path, cause) => {
  expect(await runCli({}, ['serve', path])).toMatchObject({
    code: 1,
    stderr: `rowgate: ${path} cannot be read: ${cause}\n`,
  });
});
