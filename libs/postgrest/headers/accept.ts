import { type Format, PLAN_OPTIONS } from '@rowgate/ast';
import { type ParsedMediaType, parseMediaType } from '../media-type';

const ANYTHING: readonly Format[] = [{ kind: 'media', type: '*/*' }];
const ENTRY = /(?:"[^"]*"|[^,])+/g;
const VENDOR = /^application\/vnd\.pgrst\.(?:(object|array)(?:\+json)?|plan(?:\+(json|text))?)$/;

function toFormat({ type, parameters }: ParsedMediaType, withinPlan = false): Format {
  const vendor = VENDOR.exec(type);
  if (!vendor) return { kind: 'media', type };

  const [, shape, planAs] = vendor;
  const stripNulls = parameters.get('nulls')?.toLowerCase() === 'stripped';
  if (shape === 'object' || shape === 'array') return { kind: shape, stripNulls };
  if (withinPlan) return { kind: 'media', type };

  const options = parameters.get('options')?.toLowerCase().split('|') ?? [];
  return {
    kind: 'plan',
    as: planAs === 'json' ? 'json' : 'text',
    of: toFormat(parseMediaType(parameters.get('for') ?? 'application/json'), true),
    options: PLAN_OPTIONS.filter((option) => options.includes(option)),
  };
}

function quality({ parameters }: ParsedMediaType): number {
  const q = Number(parameters.get('q') ?? 1);
  return Number.isNaN(q) ? 1 : q;
}

const wildcards = ({ type }: ParsedMediaType): number => type.split('*').length;

/** The acceptable formats, best first: by quality, then the more specific, then as written. */
export function parseAccept(header: string | undefined): readonly Format[] {
  if (header === undefined || header === '*/*' || header === '') return ANYTHING;
  return (header.match(ENTRY) ?? [])
    .map(parseMediaType)
    .filter((entry) => quality(entry) > 0)
    .sort((a, b) => quality(b) - quality(a) || wildcards(a) - wildcards(b))
    .map((entry) => toFormat(entry));
}
