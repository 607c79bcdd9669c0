import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestApp } from '../../support';

/** A project in which everything that the anon role may not see has "secret" in its name. */
export async function createShop(app: TestApp, options: Record<string, unknown> = {}) {
  const project = await app.createProject(options);
  await project.migrate(readFileSync(join(__dirname, 'schema.sql'), 'utf8').replace(':schema', project.schema));
  return project;
}
