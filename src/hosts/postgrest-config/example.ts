import { OPTION_NAMES, type Options, optionSchema } from './options';

function spell(value: Options[keyof Options]): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const text = Array.isArray(value) ? value.join(', ') : value;
  return JSON.stringify(typeof text === 'string' ? text.split('$').join('$$') : '');
}

/** A config file that changes nothing. A setting with no default is a comment. */
export function exampleConfig(): string {
  const defaults = optionSchema.parse({});
  const lines = OPTION_NAMES.map(
    (name) => `${defaults[name] === undefined ? '# ' : ''}${name} = ${spell(defaults[name])}`,
  );
  return ['# Every setting, with its default. docs/single-database.md explains them.', ...lines].join('\n');
}
