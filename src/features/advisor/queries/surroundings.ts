import { EXTENSIONS_SCHEMA } from '@tenancy/control';
import { SCHEMA } from './fragments';

/** What a statement's wording depends on besides its table. */
export interface SurroundingsRow {
  /** Every name that an index cannot take. */
  readonly takenNames: readonly string[];
  /** Where `pg_trgm` is installed, if it is. */
  readonly trigramSchema: string | null;
  readonly trigramAvailable: boolean;
  readonly hasHnsw: boolean;
  readonly hasInvokerViews: boolean;
  /** Each search language that a request can name, as a `regconfig` is printed. The empty name is the default. */
  readonly languages: readonly { readonly name: string; readonly literal: string }[];
}

export const SURROUNDINGS = `
  select array(select relname::text from pg_class where relnamespace = ${SCHEMA}) as "takenNames",
         (select nspname from pg_extension join pg_namespace n on n.oid = extnamespace
          where extname = 'pg_trgm') as "trigramSchema",
         exists (select from pg_available_extensions where name = 'pg_trgm') as "trigramAvailable",
         exists (select from pg_am where amname = 'hnsw') as "hasHnsw",
         current_setting('server_version_num')::int >= 150000 as "hasInvokerViews",
         (select json_agg(json_build_object('name', name, 'literal', quote_literal(oid::regconfig::text)) order by place)
          from (select cfgname::text, c.oid, array_position(array['pg_catalog', $1, '${EXTENSIONS_SCHEMA}'], nspname)
                from pg_ts_config c join pg_namespace n on n.oid = cfgnamespace
                union all
                select '', get_current_ts_config()::oid, 0) languages (name, oid, place)
          where place is not null) as languages`;
