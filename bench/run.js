// Transpiles the benchmark and runs it. The output lies outside bench/, so that it loads the same `pg` as Rowgate does.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..');
const OUTPUT = path.join(ROOT, '.bench');

function transpile(folder) {
  const { transformFileSync } = require('@swc/core');
  fs.mkdirSync(path.join(OUTPUT, folder), { recursive: true });
  for (const entry of fs.readdirSync(path.join(__dirname, folder), { withFileTypes: true })) {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory() && entry.name !== 'node_modules') transpile(name);
    if (!name.endsWith('.ts')) continue;
    const { code } = transformFileSync(path.join(__dirname, name), {
      jsc: { target: 'es2023', parser: { syntax: 'typescript' } },
      module: { type: 'commonjs' },
    });
    fs.writeFileSync(path.join(OUTPUT, name.replace(/ts$/, 'js')), code);
  }
}

// This comes first, because on a fresh clone it also installs the transpiler.
if (!process.argv.includes('--no-build')) {
  execFileSync(process.execPath, [path.join(ROOT, 'scripts', 'prepare.js'), 'test'], { stdio: 'inherit' });
}
transpile('.');
require(path.join(OUTPUT, 'main.js'));
