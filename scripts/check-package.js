// Installs Rowgate in other folders, as its users do, and tries it there.
//   (no argument)  from `npm pack` of the working tree
//   --git          from the git URL of the last commit, which builds it afresh and is slower
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { checkDemo } = require('./package/check-demo');
const { checkExample } = require('./package/check-example');
const { NEST_11, NEST_12 } = require('./package/hosts');
const { gitUrl, pack } = require('./package/install');

/** Each gets the same package to install, and a folder of its own. */
const CHECKS = {
  demo: checkDemo,
  'example-on-nest-11': (source, directory) => checkExample(source, directory, NEST_11),
  'example-on-nest-12': (source, directory) => checkExample(source, directory, NEST_12),
};

async function main() {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'rowgate-package-'));
  // Under root, the embedded PostgreSQL runs as another user.
  fs.chmodSync(scratch, 0o755);
  try {
    const source = process.argv.includes('--git') ? gitUrl() : pack(scratch);
    for (const [name, check] of Object.entries(CHECKS)) {
      await check(source, path.join(scratch, name));
      console.log(`${name}: passed`);
    }
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
