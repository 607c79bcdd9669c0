import { Injectable } from '@nestjs/common';
import { nearest, type PermissionMap } from '@rowgate/compiler';
import { Log } from '@platform/observability';
import type { Settings } from '@engine/caller';
import { Clusters } from '@tenancy/clusters';
import { belongsTo, GROUP_ROLES, oneRow, schemaOf } from '@tenancy/control';

/** An answer of the admin API. It has `warnings` only when there are some. */
export type Warned<Answer> = Answer & { readonly warnings?: readonly string[] };

type Kind = 'table' | 'function' | 'schema' | 'role';
type Names = Readonly<Record<Kind, readonly string[]>>;

interface Mention {
  readonly field: string;
  readonly name: string;
  readonly kinds: readonly Kind[];
}

/** Each costs a comparison with every name of the schema. */
const MAX_WARNINGS = 100;

const NAMES = `
  with own as (
    select oid, case when nspname = $1 then '' else substr(nspname, length($1) + 2) || '.' end as prefix
    from pg_namespace where ${belongsTo('nspname', '$1')}
  )
  select array(select prefix || relname from pg_class join own on own.oid = relnamespace
               where relkind in ('r', 'p', 'v', 'm', 'f') order by 1) as "table",
         array(select prefix || proname from pg_proc join own on own.oid = pronamespace order by 1) as "function",
         array(select coalesce(nullif(rtrim(prefix, '.'), ''), 'public') from own order by 1) as "schema"`;

/** Warns of names that match nothing. They are stored all the same, because a migration may be about to create them. */
@Injectable()
export class NameCheck {
  constructor(
    private readonly clusters: Clusters,
    private readonly log: Log,
  ) {}

  ofSettings(projectId: string, { cache, rateLimit, schemas = [] }: Partial<Settings> = {}): Promise<Warned<object>> {
    const mentions = Object.keys(cache ?? {}).map((name): Mention => ({
      field: 'settings.cache',
      name,
      kinds: ['table'],
    }));
    for (const name of schemas) mentions.push({ field: 'settings.schemas', name, kinds: ['schema'] });
    const field = 'settings.rateLimit.overrides';
    for (const { table, role } of rateLimit?.overrides ?? []) {
      if (table !== undefined) mentions.push({ field, name: table, kinds: ['table', 'function'] });
      if (role !== undefined) mentions.push({ field, name: role, kinds: ['role'] });
    }
    return this.check(projectId, mentions);
  }

  ofPermissions(projectId: string, permissions: PermissionMap = {}): Promise<Warned<object>> {
    const mentions = Object.entries(permissions).flatMap(([name, actions]) =>
      actions.map((action): Mention => ({
        field: 'permissions',
        name,
        kinds: [action === 'execute' ? 'function' : 'table'],
      })),
    );
    return this.check(projectId, mentions);
  }

  private async check(projectId: string, mentions: readonly Mention[]): Promise<Warned<object>> {
    if (mentions.length === 0) return {};
    const names = await this.namesIn(projectId);
    if (!names) return { warnings: ["The names could not be checked, because the project's database did not answer."] };
    const unknown = mentions.filter(({ name, kinds }) => !kinds.some((kind) => names[kind].includes(name)));
    const warnings = new Set(unknown.slice(0, MAX_WARNINGS).map((mention) => warningOf(mention, names)));
    return warnings.size === 0 ? {} : { warnings: [...warnings] };
  }

  /** The change is stored by now, and its answer may hold a key that is shown once, so this must not fail. */
  private async namesIn(projectId: string): Promise<Names | undefined> {
    try {
      const { host } = await this.clusters.locate(projectId);
      const found = await host.transaction((session) =>
        oneRow<Omit<Names, 'role'>>(session, NAMES, [schemaOf(projectId)]),
      );
      return { ...found, role: Object.values(GROUP_ROLES) };
    } catch (err) {
      this.log.warn({ err, projectId }, "Could not read the names in a project's schema");
      return undefined;
    }
  }
}

function warningOf({ field, name, kinds }: Mention, names: Names): string {
  const candidates = kinds.flatMap((kind) => names[kind]);
  const meant = nearest(name, candidates);
  const advice = meant === undefined ? '' : ` Did you mean ${JSON.stringify(meant)}?`;
  return `${field} names ${JSON.stringify(name)}, and the project has no such ${kinds.join(' or ')}.${advice}`;
}
