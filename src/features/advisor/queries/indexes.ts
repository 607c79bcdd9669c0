import { SCHEMA } from './fragments';

export interface IndexKey {
  /** Null for an expression. */
  readonly column: string | null;
  readonly definition: string;
  readonly operatorClass: string;
  /** From `indoption`. */
  readonly option: number;
}

export interface IndexRow {
  readonly table: string;
  readonly name: string;
  readonly method: string;
  readonly keys: readonly IndexKey[];
  readonly valid: boolean;
  readonly partial: boolean;
  /** Null unless it is unique. Two indexes with one `shape` and one `uniqueness` refuse the same rows. */
  readonly uniqueness: string | null;
  /** The same for indexes that can serve the same scans. */
  readonly shape: string;
  /** A constraint, replication, `CLUSTER`, a partitioned index or a running build needs it. */
  readonly needed: boolean;
}

// `indnullsnotdistinct` is read through JSON because PostgreSQL 14 lacks it.
export const INDEXES = `
  select t.relname as table, c.relname as name, m.amname as method, i.indisvalid as valid,
         i.indpred is not null as partial,
         (select json_agg(json_build_object(
                   'column', a.attname, 'definition', pg_get_indexdef(c.oid, k + 1, false),
                   'operatorClass', o.opcname, 'option', i.indoption[k]) order by k)
          from generate_series(0, i.indnkeyatts - 1) k
          join pg_opclass o on o.oid = i.indclass[k]
          left join pg_attribute a on a.attrelid = t.oid and a.attnum = i.indkey[k]) as keys,
         case when i.indisunique then concat(i.indimmediate, to_jsonb(i) -> 'indnullsnotdistinct') end as uniqueness,
         row(t.oid, c.relam, c.reloptions, i.indkey, i.indclass, i.indcollation, i.indoption,
             pg_get_expr(i.indexprs, t.oid), pg_get_expr(i.indpred, t.oid),
             array(select attoptions::text from pg_attribute where attrelid = c.oid order by attnum))::text as shape,
         c.relispartition or i.indisreplident or i.indisclustered
           or exists (select from pg_constraint where conindid = c.oid)
           or exists (select from pg_locks l
                      where not i.indisvalid and l.relation = t.oid and l.mode = 'ShareUpdateExclusiveLock'
                        and l.database = (select oid from pg_database where datname = current_database())) as needed
  from pg_class t
  join pg_index i on i.indrelid = t.oid
  join pg_class c on c.oid = i.indexrelid
  join pg_am m on m.oid = c.relam
  where t.relnamespace = ${SCHEMA}
  order by t.relname, c.oid`;
