import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { createTempDir, ROOT } from '../support';

// A miniature checkout. Its npm and compiler only record their calls and leave the files that the real ones leave.
const FILES = {
  'src/main.ts': 'one',
  'package-lock.json': JSON.stringify({ packages: { '': {}, 'node_modules/pg': { version: '1.0.0' } } }),
  'bin/npm': `#!/bin/sh
    echo "npm $*" >> calls
    mkdir -p node_modules/@nestjs/cli/bin
    cp compiler.js node_modules/@nestjs/cli/bin/nest.js
    cp package-lock.json node_modules/.package-lock.json`,
  'compiler.js': `const fs = require('fs');
    fs.appendFileSync('calls', 'build\\n');
    if (fs.readFileSync('src/main.ts', 'utf8') === 'broken') process.exit(1);
    fs.cpSync('src/main.ts', 'dist/src/main.js');`,
};
const INSTALL = expect.stringMatching(/^npm ci --include=dev/);

let checkout: ReturnType<typeof createTempDir>;

function write(file: string, text: string) {
  mkdirSync(dirname(join(checkout.path, file)), { recursive: true });
  writeFileSync(join(checkout.path, file), text, { mode: 0o755 });
}

function prepare(purpose = 'start') {
  write('calls', '');
  const env = { PATH: join(checkout.path, 'bin') + delimiter + process.env.PATH!, NODE_ENV: 'production' };
  const { status } = spawnSync(process.execPath, [join(checkout.path, 'scripts/prepare.js'), purpose], { env });
  return { status, calls: readFileSync(join(checkout.path, 'calls'), 'utf8').split('\n').slice(0, -1) };
}

beforeEach(() => {
  checkout = createTempDir();
  for (const [file, text] of Object.entries(FILES)) write(file, text);
  cpSync(join(ROOT, 'scripts/prepare.js'), join(checkout.path, 'scripts/prepare.js'));
});
afterEach(() => checkout.remove());

describe('preparing a checkout', () => {
  it('installs and builds once, and again only what changed', () => {
    expect(prepare()).toEqual({ status: 0, calls: [INSTALL, 'build'] });
    expect(prepare()).toEqual({ status: 0, calls: [] });
    write('src/main.ts', 'two');
    expect(prepare().calls).toEqual(['build']);
    write('package-lock.json', FILES['package-lock.json'].replace('1.0.0', '2.0.0'));
    expect(prepare().calls).toEqual([INSTALL, 'build']);
  });

  it('repeats an install that was interrupted', () => {
    prepare();
    rmSync(join(checkout.path, 'node_modules/.package-lock.json'));
    expect(prepare().calls).toEqual([INSTALL]);
  });

  it('never takes a failed build for a fresh one', () => {
    write('src/main.ts', 'broken');
    expect(prepare().status).toBe(1);
    expect(prepare()).toEqual({ status: 1, calls: ['build'] });
  });

  it('does not call npm from within npm', () => {
    expect(prepare('build')).toEqual({ status: 0, calls: [] });
  });
});
