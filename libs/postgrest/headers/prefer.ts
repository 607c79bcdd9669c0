import { errors } from '@rowgate/errors';

const CHOICES = {
  resolution: ['merge-duplicates', 'ignore-duplicates'],
  missing: ['default', 'null'],
  return: ['representation', 'minimal', 'headers-only'],
  count: ['exact', 'planned', 'estimated'],
  tx: ['commit', 'rollback'],
  handling: ['strict', 'lenient'],
  csv: ['raw'],
} as const;

export type Preferences = { readonly [Name in keyof typeof CHOICES]?: (typeof CHOICES)[Name][number] } & {
  readonly timezone?: string;
  readonly 'max-affected'?: string;
  readonly stream?: true;
};

const NONE: Preferences = {};

function isValid(name: string, value: string): boolean {
  if (name === 'timezone') return value !== '';
  if (name === 'max-affected') return /^\d+$/.test(value);
  return Object.hasOwn(CHOICES, name) && (CHOICES[name as keyof typeof CHOICES] as readonly string[]).includes(value);
}

/** Reads `Prefer`. Of two preferences with one name the first counts, as RFC 7240 says. */
export function parsePrefer(header: string | undefined): Preferences {
  if (header === undefined) return NONE;
  const preferences: Record<string, string | true> = {};
  const unknown: string[] = [];
  for (const entry of header.split(',').map((part) => part.trim())) {
    const [, written = '', , value = ''] = /^([\w-]+)\s*=\s*("?)(.*)\2$/.exec(entry) ?? [];
    const name = written.toLowerCase();
    if (isValid(name, value)) preferences[name] ??= value;
    else if (entry.toLowerCase() === 'stream') preferences.stream = true;
    else if (entry !== '') unknown.push(entry);
  }
  if (preferences.handling === 'strict' && unknown.length > 0) throw errors.invalidPreferences(unknown);
  return preferences;
}

const ECHO_ORDER = [
  'resolution',
  'missing',
  'return',
  'count',
  'tx',
  'handling',
  'timezone',
  'max-affected',
  'csv',
  'stream',
] as const satisfies readonly (keyof Preferences)[];

/** The value of `Preference-Applied`. */
export function formatPreferences(preferences: Preferences, applied: (name: keyof Preferences) => boolean): string {
  if (preferences === NONE) return '';
  return ECHO_ORDER.filter((name) => preferences[name] !== undefined && applied(name))
    .map((name) => (name === 'stream' ? name : `${name}=${String(preferences[name])}`))
    .join(', ');
}
