import { relationsReadBy } from './fragments';

export interface NumberedRelation {
  readonly oid: number;
  readonly key: string;
  /** Names by attribute number, less one. Dropped columns keep their place. */
  readonly columns: readonly string[];
}

export interface ViewDefinitionRow {
  readonly view: NumberedRelation;
  readonly reads: readonly NumberedRelation[];
  /** The parsed query, as `pg_node_tree` text. */
  readonly tree: string;
}

const numbered = (oid: string): string => `
  json_build_object(
    'oid', ${oid}::bigint,
    'key', ${oid}::regclass,
    'columns', array(select attname from pg_attribute where attrelid = ${oid} and attnum > 0 order by attnum)
  )`;

/** $1: the OIDs of relations, of which it describes the views and materialized views. */
export const VIEW_DEFINITIONS = `
  select
    ${numbered('definition.ev_class')} as view,
    to_json(array(
      select ${numbered('source.oid')} from unnest(${relationsReadBy('definition.ev_class')}) as source(oid)
      where source.oid in (select unnest($1::oid[]))
      order by source.oid::regclass::text collate "C"
    )) as reads,
    definition.ev_action::text as tree
  from pg_rewrite definition where definition.ev_class = any($1::oid[]) and definition.rulename = '_RETURN'
  order by definition.ev_class::regclass::text collate "C"`;
