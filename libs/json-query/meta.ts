import { type Answer, type Format, PLAN_OPTIONS, type RunOptions } from '@rowgate/ast';
import type { DocumentNode } from './document-node';

export const COMMON_META = ['cardinality', 'count', 'rollback', 'handling', 'timezone', 'stripNulls', 'headers'];

/** What the HTTP headers, real or from `$meta.headers`, ask for. The rest of `$meta` overrides it. */
export interface Wishes extends Pick<Answer, 'formats' | 'count' | 'rawCsv' | 'stream'> {
  /** What a write without `select` returns. */
  readonly writeContent: Answer['content'];
  readonly missingDefault: boolean;
  readonly run: RunOptions;
}

export interface MetaHeaders {
  readonly accept?: string;
  readonly prefer?: string;
  /** An unknown preference is an error. */
  readonly strict: boolean;
}

const CUSTOM_HEADER = /^x-[\w-]+$/;
const JSON_MEDIA = new Set(['*/*', 'application/*', 'application/json']);

/** An allow-list. Custom headers never join the real ones, which a proxy may have vouched for. */
export function parseHeaders(meta: DocumentNode): { known: MetaHeaders; custom?: string } {
  const known: { accept?: string; prefer?: string } = {};
  const custom = new Map<string, string>();
  for (const [written, node] of meta.optional('headers')?.entries() ?? []) {
    const name = written.toLowerCase();
    if (name === 'accept' || name === 'prefer') known[name] = node.short(node.string());
    else if (CUSTOM_HEADER.test(name)) custom.set(name, node.string());
    else node.fail('only Accept, Prefer and X- headers can be given here; send others with the request');
  }
  return {
    known: { ...known, strict: meta.optional('handling')?.oneOf(['strict', 'lenient']) === 'strict' },
    custom: custom.size > 0 ? JSON.stringify(Object.fromEntries(custom)) : undefined,
  };
}

const cardinalityOf = (meta: DocumentNode): 'one' | 'maybe' | 'many' | undefined =>
  meta.optional('cardinality')?.oneOf(['one', 'maybe', 'many'] as const);

export function parseRunOptions(meta: DocumentNode, { run }: Wishes, metaHeaders: string | undefined): RunOptions {
  const cardinality = cardinalityOf(meta);
  return {
    end: run.end,
    rehearse: meta.optional('rollback')?.boolean(),
    timezone: meta.optional('timezone')?.name() ?? run.timezone,
    maxAffected: meta.optional('maxAffected')?.integer(0) ?? run.maxAffected,
    cardinality: cardinality === 'many' ? undefined : cardinality,
    metaHeaders,
  };
}

function shaped(format: Format, single: boolean, stripNulls: boolean): Format {
  if (format.kind === 'plan' || !(single || stripNulls)) return format;
  if (format.kind !== 'media')
    return { kind: single ? 'object' : format.kind, stripNulls: stripNulls || format.stripNulls };
  return JSON_MEDIA.has(format.type) ? { kind: single ? 'object' : 'array', stripNulls } : format;
}

export function parseAnswer(meta: DocumentNode, wishes: Wishes, content: Answer['content'], trusted: boolean): Answer {
  const single = (cardinalityOf(meta) ?? 'many') !== 'many';
  const stripNulls = meta.optional('stripNulls')?.boolean() ?? false;
  let formats = wishes.formats.map((format) => shaped(format, single, stripNulls));
  const explain = meta.optional('explain')?.only(PLAN_OPTIONS);
  if (explain) {
    const options = PLAN_OPTIONS.filter((option) => explain.optional(option)?.boolean());
    formats = formats.map((of) => ({ kind: 'plan', as: 'json', of, options, always: trusted }));
  }
  return {
    formats,
    content: meta.optional('head')?.boolean() ? 'none' : content,
    count: meta.optional('count')?.oneOf(['exact', 'planned', 'estimated'] as const) ?? wishes.count,
    rawCsv: wishes.rawCsv,
    stream: wishes.stream,
  };
}
