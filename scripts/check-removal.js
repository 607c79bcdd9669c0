// Deletes features from a copy of the source, with their lines in the application module, and checks that what is left
// compiles and serves tables. Name their folders, or leave it to take out all that only attach to the engine.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { run } = require('./package/install');
const { withServer } = require('./package/serve');

const ROOT = path.join(__dirname, '..');
const COPIED = ['src', 'libs', 'scripts', 'package.json', 'tsconfig.json', 'tsconfig.build.json', 'nest-cli.json'];
const ATTACHED = ['advisor', 'hooks', 'idempotency', 'response-cache', 'users'];

function remove(feature, directory) {
  fs.rmSync(path.join(directory, 'src', 'features', feature), { recursive: true });
  const file = path.join(directory, 'src', 'hosts', 'app', 'app.module.ts');
  const text = fs.readFileSync(file, 'utf8');
  const [, modules] = new RegExp(`import \\{ (.*) \\} from '@features/${feature}'`).exec(text);
  fs.writeFileSync(file, text.replace(new RegExp(`^.*\\b(${modules.replaceAll(', ', '|')})\\b.*\\n`, 'gm'), ''));
}

async function writeAndRead(url, output) {
  const headers = { apikey: /^SERVICE_KEY=(\S+)$/m.exec(output)[1], 'Content-Type': 'application/json' };
  const written = await fetch(`${url}/rest/v1/tags`, { method: 'POST', headers, body: '{"name":"new"}' });
  assert.equal(written.status, 201);
  const read = await fetch(`${url}/rest/v1/tags?select=name&name=eq.new`, { headers });
  assert.equal(await read.text(), '[{"name":"new"}]');
}

async function main(features) {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'rowgate-removal-'));
  // Under root, the embedded PostgreSQL runs as another user.
  fs.chmodSync(directory, 0o755);
  try {
    for (const entry of COPIED) fs.cpSync(path.join(ROOT, entry), path.join(directory, entry), { recursive: true });
    fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(directory, 'node_modules'));
    for (const feature of features) remove(feature, directory);
    run(process.execPath, ['scripts/prepare.js', 'build'], directory);
    await withServer(process.execPath, ['dist/src/main.js'], directory, writeAndRead);
    console.log(`Without ${features.join(', ')}: passed`);
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
}

main(process.argv.length > 2 ? process.argv.slice(2) : ATTACHED).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
