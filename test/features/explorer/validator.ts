import { execFileSync } from 'node:child_process';

const SCRIPT = `
  import { json } from 'node:stream/consumers';
  import { Validator } from '@seriousme/openapi-schema-validator';
  const validator = new Validator();
  const result = await validator.validate(await json(process.stdin));
  console.log(JSON.stringify({ ...result, version: validator.version }));`;

/** Checks a document's form and references. The validator is an ES module, which Jest cannot load itself. */
export function validateOpenApi(document: string): unknown {
  const options = { input: document, cwd: __dirname, encoding: 'utf8' } as const;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '--eval', SCRIPT], options));
}
