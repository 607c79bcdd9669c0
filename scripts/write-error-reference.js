const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { errorReference } = require('../dist/libs/errors/reference');

writeFileSync(join(__dirname, '../docs/errors.md'), errorReference());
