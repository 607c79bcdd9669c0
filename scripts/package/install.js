const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const ROOT = path.join(__dirname, '..', '..');

function run(command, args, cwd, variables = {}) {
  const env = { ...process.env, ...variables };
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** Packs the working tree into `directory`, and gives the tarball's path. */
function pack(directory) {
  const name = run('npm', ['pack', '--loglevel=error', '--pack-destination', directory], ROOT).trim().split('\n').pop();
  return path.join(directory, name);
}

/** The last commit, as npm would fetch it from a remote. */
function gitUrl() {
  return `git+${pathToFileURL(ROOT).href}#${run('git', ['rev-parse', 'HEAD'], ROOT).trim()}`;
}

/** Installs `source` as a dependency of the application in `directory`, which may be new. */
function install(source, directory, env) {
  fs.mkdirSync(directory, { recursive: true });
  const manifest = path.join(directory, 'package.json');
  if (!fs.existsSync(manifest)) fs.writeFileSync(manifest, '{ "private": true }\n');
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', source], directory, env);
}

module.exports = { gitUrl, install, pack, run };
