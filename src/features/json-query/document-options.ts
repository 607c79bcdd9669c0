import { errors } from '@rowgate/errors';
import type { DocumentOptions, MetaHeaders, Wishes } from '@rowgate/json-query';
import { maxAffected, parseAccept, parsePrefer } from '@rowgate/postgrest';
import { isService, type QueryContext, schemaOfProfile } from '@engine/caller';
import type { Planner } from '@engine/query';

const CONTENT = { representation: 'rows', minimal: 'none', 'headers-only': 'none' } as const;

function wishesOf({ headers }: QueryContext, { accept, prefer, strict }: MetaHeaders): Wishes {
  // Of two preferences with one name the first counts.
  const written = [strict && 'handling=strict', prefer, headers.prefer].filter(Boolean).join(',');
  const preferences = parsePrefer(written || undefined);
  return {
    formats: parseAccept(accept ?? headers.accept),
    count: preferences.count,
    rawCsv: preferences.csv === 'raw' || undefined,
    stream: preferences.stream,
    writeContent: preferences.return ? CONTENT[preferences.return] : 'default',
    missingDefault: preferences.missing === 'default',
    run: { timezone: preferences.timezone, end: preferences.tx, maxAffected: maxAffected(preferences) },
  };
}

/** How to read the documents of a request whose profile picks `schema`. */
export function documentOptions({ context, operators }: Planner, schema: string): DocumentOptions {
  const { caller } = context;
  return {
    limits: context.limits.query,
    operators,
    trusted: isService(caller),
    schemaOf: (name) => (name === undefined ? schema : schemaOfProfile(caller.tenant, name)),
    wishes: (headers) => wishesOf(context, headers),
  };
}

/** For answers that become part of a JSON document. */
export function withJsonAnswers(options: DocumentOptions): DocumentOptions {
  const wishes = (headers: MetaHeaders): Wishes => {
    if (headers.accept !== undefined) throw errors.notSupported('An Accept header for one operation of a transaction');
    return { ...options.wishes(headers), formats: [{ kind: 'array', stripNulls: false }], stream: undefined };
  };
  return { ...options, wishes };
}
