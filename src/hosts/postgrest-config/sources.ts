import { closest, distance } from 'fastest-levenshtein';
import type { Environment, SingleDatabaseSource } from '@platform/config';
import { type Assignment, readConfigFile } from './config-file';
import { ALIASES, isSettableInDatabase, OPTION_NAMES } from './options';

export const APP_SETTING_PREFIX = 'app.settings.';
const VARIABLE_PREFIX = 'PGRST_';
const KNOWN_NAMES: readonly string[] = OPTION_NAMES;

/** Each setting's text under its current name. The database overrides the environment, which overrides the file. */
export function collectSettings(
  { configFile, env }: SingleDatabaseSource,
  inDatabase: readonly Assignment[],
  warnings: string[],
): Map<string, string> {
  const fromFile = configFile === undefined ? [] : readConfigFile(configFile, env);
  const names = fromFile.map(([name]) => name);
  for (const name of new Set(names.filter((name, index) => names.indexOf(name) !== index))) {
    warnings.push(`${name} is set more than once in the config file, and the last value counts`);
  }
  const fromDatabase = [...recognise(inDatabase, (name) => name.replaceAll('_', '-'), warnings)].filter(([name]) => {
    if (!isSettableInDatabase(name)) warnings.push(`${name} cannot be set in the database, and is ignored there`);
    return isSettableInDatabase(name);
  });
  return new Map([
    ...recognise(fromFile, (name) => name, warnings),
    ...recognise(postgrestVariables(env), nameOfVariable, warnings),
    ...fromDatabase,
  ]);
}

function postgrestVariables(env: Environment): Assignment[] {
  return Object.entries(env).flatMap(([name, value]) =>
    name.startsWith(VARIABLE_PREFIX) && value !== undefined ? [[name, value] as const] : [],
  );
}

function nameOfVariable(variable: string): string {
  const name = variable.slice(VARIABLE_PREFIX.length).toLowerCase();
  const appSetting = /^app_settings_(.*)/.exec(name)?.[1];
  return appSetting === undefined ? name.replaceAll('_', '-') : APP_SETTING_PREFIX + appSetting;
}

function recognise(
  assignments: readonly Assignment[],
  spell: (written: string) => string,
  warnings: string[],
): Map<string, string> {
  const current: Assignment[] = [];
  const aliased: Assignment[] = [];
  for (const [written, value] of assignments) {
    const name = spell(written);
    const renamed = ALIASES.get(name);
    if (renamed !== undefined) aliased.push([renamed, value]);
    else if (KNOWN_NAMES.includes(name) || name.startsWith(APP_SETTING_PREFIX)) current.push([name, value]);
    else warnings.push(`${written} is not a known setting, and is ignored${suggestion(name.toLowerCase())}`);
  }
  return new Map([...aliased, ...current]);
}

function suggestion(name: string): string {
  const nearest = closest(name, KNOWN_NAMES);
  return distance(name, nearest) <= 3 ? `; did you mean ${nearest}?` : '';
}
