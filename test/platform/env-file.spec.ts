import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readEnvironment } from '@platform/config/env-file';
import { parseVariables } from '@platform/config/load-config';
import { createTempDir } from '../support';

const directory = createTempDir();
const originalEnv = process.env;

async function read(content: string | Buffer, env = {}) {
  const path = join(directory.path, '.env');
  writeFileSync(path, content);
  process.env = env;
  return parseVariables(await readEnvironment(path));
}

afterAll(() => {
  process.env = originalEnv;
  directory.remove();
});

describe('the .env file', () => {
  it.each([
    ['plain lines', 'PORT=81\nDATA_DIR=dé ta\n'],
    ['a byte-order mark', '\uFEFFPORT=81\nDATA_DIR=dé ta'],
    ['Windows line ends', 'PORT=81\r\nDATA_DIR=dé ta\r\n'],
    ['quotes', `PORT="81"\nDATA_DIR='dé ta'`],
    ['spaces, comments and export', '# mine\n  PORT = 81  # web\n\nexport DATA_DIR=dé ta \n'],
    ["another program's lines", 'KEY="a\nPORT=1\nb"\nPORT=81\nPOST=x#y\nDATA_DIR=dé ta'],
  ])('is read with %s', async (_form, content) => {
    expect(await read(content)).toMatchObject({ port: 81, dataDir: 'dé ta' });
  });

  it('gives way to the environment', async () => {
    expect(await read('PORT=81\nPOOL_SIZE=2', { PORT: '82' })).toMatchObject({ port: 82, poolSize: 2 });
  });

  it.each([
    ['UTF-16', Buffer.from('\uFEFFPORT=81', 'utf16le'), /save it as UTF-8/],
    ['a legacy code page', Buffer.from('DATA_DIR=dé', 'latin1'), /save it as UTF-8/],
    ['a line with no equals sign', 'PORT=81\nDATA_DIR data', /line 2: write NAME=value/],
    ['a value that a comment would cut', 'DATA_DIR=data#1', /line 1: .*DATA_DIR in quotes/],
    ['an open quote', 'DATA_DIR="data\nPORT=81', /line 1: DATA_DIR must end at its closing quote/],
    ['a Windows path that escapes would change', 'DATA_DIR="C:\\rowgate"', /line 1: .*single quotes/],
    ['curly quotes', 'DATA_DIR=“data”', /curly quotes/],
    ['a mistyped name', 'DATABSE_URL=postgres://localhost/app', /did you mean DATABASE_URL/],
    ['a lower-case name', 'port=81', /did you mean PORT/],
  ])('is refused, and not misread, with %s', async (_form, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
