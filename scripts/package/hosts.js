const fs = require('node:fs');
const path = require('node:path');
const { install } = require('./install');

function edit(file, change) {
  fs.writeFileSync(file, change(fs.readFileSync(file, 'utf8')));
}

function editJson(file, change) {
  const value = JSON.parse(fs.readFileSync(file, 'utf8'));
  change(value);
  fs.writeFileSync(file, JSON.stringify(value, null, 2));
}

/** Lays the example out as `nest new` does on Nest 12: ES modules, under TypeScript 6. */
function moveToNest12(directory) {
  editJson(path.join(directory, 'package.json'), (manifest) => {
    manifest.type = 'module';
    manifest.devDependencies.typescript = '^6';
    for (const name of Object.keys(manifest.dependencies)) {
      if (name.startsWith('@nestjs/')) manifest.dependencies[name] = '^12';
    }
  });
  editJson(path.join(directory, 'tsconfig.json'), ({ compilerOptions }) => {
    Object.assign(compilerOptions, { rootDir: 'src', isolatedModules: true, declaration: true, types: ['node'] });
  });
  const sources = path.join(directory, 'src');
  for (const file of fs.readdirSync(sources, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    edit(path.join(sources, file), (text) => text.replace(/(?<=(?:from|import) ')\.[^']*(?<!\.js)(?=')/g, '$&.js'));
  }
}

/** Gives the variables under which `node` and `npm` run on that version. */
function installNode(version, directory) {
  install(`node@${version}`, directory);
  return { PATH: [path.join(directory, 'node_modules', '.bin'), process.env.PATH].join(path.delimiter) };
}

/** Each `prepare` readies a copy of the example for its Nest, and gives the variables to run it under. */
const NEST_11 = { nest: 11, node: parseInt(process.versions.node), prepare: () => ({}) };
const NEST_12 = {
  nest: 12,
  node: 22,
  prepare(directory) {
    moveToNest12(directory);
    return installNode(this.node, `${directory}-node`);
  },
};

module.exports = { NEST_11, NEST_12 };
