// Installs and builds when either is out of date. It has no dependencies, because it runs on a fresh clone.
//   start  what the server needs to run
//   test   the development packages too
//   build  never installs, so that npm itself can call it
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const SOURCES = ['src', 'libs', 'tsconfig.json', 'tsconfig.build.json', 'nest-cli.json', 'package-lock.json'];
const STAMP = 'dist/.source-hash';
const COMPILER = 'node_modules/@nestjs/cli/bin/nest.js';

function filesUnder(entry) {
  if (!fs.statSync(entry).isDirectory()) return [entry];
  return fs.readdirSync(entry).flatMap((name) => filesUnder(path.join(entry, name)));
}

/** By content, because a checkout or a copy changes modification times. */
function sourceHash() {
  const hash = createHash('sha256');
  for (const file of SOURCES.filter(fs.existsSync).flatMap(filesUnder).sort()) {
    hash.update(`\0${file}\0`).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

function read(file) {
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : null;
}

function packagesOf(lockFile) {
  return JSON.parse(read(lockFile) ?? '{}').packages ?? {};
}

/** npm writes its record of node_modules last, so an interrupted install does not count. */
function isInstalled(withDevelopment) {
  // A linked node_modules belongs to another checkout, and `npm ci` would empty it.
  if (fs.existsSync('node_modules') && fs.lstatSync('node_modules').isSymbolicLink()) return true;
  const installed = packagesOf('node_modules/.package-lock.json');
  return Object.entries(packagesOf('package-lock.json'))
    .filter(([name, { optional, devOptional, dev }]) => name && !optional && !devOptional && (withDevelopment || !dev))
    .every(([name, { version }]) => installed[name]?.version === version);
}

function run(what, command, args, options = {}) {
  console.error(`${what}...`);
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`${what} failed.`);
  process.exit(1);
}

function prepare(purpose) {
  if (process.versions.node.localeCompare('20.12', 'en', { numeric: true }) < 0) {
    console.error(`Rowgate needs Node 20.12 or later; this is ${process.version}.`);
    process.exit(1);
  }
  // A published package has its build and no source.
  if (!fs.existsSync('src')) return;
  const hash = sourceHash();
  const isStale = () => read(STAMP) !== hash;
  if (purpose !== 'build' && !isInstalled(purpose === 'test' || isStale())) {
    // The compiler is a development package, which NODE_ENV=production would leave out.
    run('Installing packages', 'npm ci --include=dev --include=optional --no-audit --no-fund', [], { shell: true });
  }
  // `npm ci --omit=dev` calls this with no compiler to run.
  if (!isStale() || (purpose === 'build' && !fs.existsSync(COMPILER))) return;
  fs.rmSync('dist', { recursive: true, force: true });
  run('Building', process.execPath, [COMPILER, 'build']);
  fs.chmodSync('dist/src/main.js', 0o755);
  fs.writeFileSync(STAMP, hash);
}

process.chdir(path.join(__dirname, '..'));
prepare(process.argv[2]);
