import { createHash } from 'node:crypto';
import { errors, SQLSTATE_STATUS } from '@rowgate/errors';
import { CONTROL_VERSIONS } from '@tenancy/control/versions';
import { observeCommandLine } from './command-line';
import { acceptedOptions, entryPoints, exportedValues, moduleMethods, readDeclarations } from './package';
import { observeProjects } from './projects';
import { observeSingleDatabase } from './single-database';

/** One fact a line, under the name of its section. */
export type Surface = Record<string, string[]>;

const distinct = (entries: string[]) => [...new Set(entries)];
const firstWords = (entries: string[] = []) => distinct(entries.map((entry) => entry.split(' ')[0]!));
const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

async function observePackage() {
  const { names, optionNames, optionDetails } = readDeclarations();
  return {
    entryPoints: entryPoints(),
    exportedValues: exportedValues(),
    declaredExports: names,
    moduleOptions: [...moduleMethods(), ...(await acceptedOptions(optionNames)), ...optionDetails],
  };
}

/** What the product has now. A server cannot list some things, such as its routes, so it is asked for the `wanted`. */
export async function observeSurface(wanted: Surface): Promise<Surface> {
  const [commandLine, singleDatabase, projects] = await Promise.all([
    observeCommandLine(wanted.variables ?? []),
    observeSingleDatabase({
      routes: wanted.singleDatabaseRoutes ?? [],
      adminRoutes: wanted.adminPortRoutes ?? [],
      aliases: wanted.postgrestAliases ?? [],
    }),
    observeProjects({
      routes: wanted.projectRoutes ?? [],
      presets: firstWords(wanted.presets),
      tiers: firstWords(wanted.tiers),
    }),
  ]);
  const surface: Surface = {
    ...projects,
    ...singleDatabase,
    ...(await observePackage()),
    ...commandLine,
    errors: Object.values(errors).flatMap((kind) => ('status' in kind ? [`${kind.code} ${kind.status}`] : [])),
    sqlStates: [...SQLSTATE_STATUS].map(([state, status]) => `${state} ${status}`),
    controlSchemaSteps: CONTROL_VERSIONS.map((step, index) => `step ${index + 1} sha256 ${sha256(step)}`),
  };
  return Object.fromEntries(Object.entries(surface).map(([section, entries]) => [section, distinct(entries).sort()]));
}
