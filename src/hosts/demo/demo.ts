import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { INestApplicationContext } from '@nestjs/common';
import { ApiError, errors } from '@rowgate/errors';
import { z } from 'zod';
import { writePrivateFile } from '@platform/embedded';
import { KeyDirectory } from '@tenancy/auth';
import { KeysService } from '@tenancy/keys';
import { MigrationsService } from '@tenancy/migrations';
import { ProjectsService } from '@tenancy/projects';
import { signDevelopmentToken } from '@tenancy/tokens';
import { DEMO_ROWS, DEMO_USER } from './demo-rows';
import { DEMO_SCHEMA } from './demo-schema';
import { welcome } from './welcome';

const PROJECT_ID = 'demo';
const TOKEN_SECONDS = 30 * 86_400;

const demoKeys = z.object({ anon: z.string(), service: z.string() });
type DemoKeys = z.infer<typeof demoKeys>;

/**
 * Creates the demo project once, and returns the text that introduces it. The file of keys is written last and marks
 * the work as done: a start that was killed is finished by the next, and a demo that was deleted stays deleted.
 */
export async function prepareDemo(app: INestApplicationContext, dataDir: string, url: string): Promise<string> {
  const file = join(dataDir, 'demo-keys.json');
  if (!existsSync(file)) writePrivateFile(file, `${JSON.stringify(await createDemo(app), null, 2)}\n`);

  const keys = readKeys(file);
  const directory = app.get(KeyDirectory);
  const found = keys && (await directory.find(keys.service)) && (await directory.find(keys.anon));
  if (!found) return `The demo project or its keys are gone. To get them back, delete ${file} and restart.`;
  const userToken = signDevelopmentToken(found.project.jwt, { claims: DEMO_USER, expiresIn: TOKEN_SECONDS });
  return welcome({ url, ...keys, userToken });
}

async function createDemo(app: INestApplicationContext): Promise<DemoKeys> {
  const keys = await createProjectOrNewKeys(app);
  const migrations = app.get(MigrationsService);
  if ((await migrations.list(PROJECT_ID)).length === 0) {
    await migrations.apply(PROJECT_ID, { name: 'demo', sql: DEMO_SCHEMA + DEMO_ROWS });
  }
  return keys;
}

async function createProjectOrNewKeys(app: INestApplicationContext): Promise<DemoKeys> {
  try {
    const jwt = { secret: randomBytes(32).toString('hex') };
    return (await app.get(ProjectsService).create({ id: PROJECT_ID, name: 'Demo', jwt })).keys;
  } catch (error) {
    if (!(error instanceof ApiError && error.code === errors.projectExists.code)) throw error;
    const issue = async (role: keyof DemoKeys): Promise<string> =>
      (await app.get(KeysService).create(PROJECT_ID, { role })).key;
    return { anon: await issue('anon'), service: await issue('service') };
  }
}

function readKeys(file: string): DemoKeys | null {
  try {
    return demoKeys.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return null;
  }
}
