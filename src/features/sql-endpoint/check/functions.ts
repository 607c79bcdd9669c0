import { ALLOWED_FUNCTIONS } from './allowed-functions';

const RUNS_SQL = 'runs SQL given as text';
export const READS_CATALOGS = 'reads the system catalogs';

type Reasons = readonly (readonly [RegExp, string])[];

/** These only word a refusal: what is not on the list is refused, with or without a reason here. */
const BUILT_IN_REASONS: Reasons = [
  [/^set_config$/, 'changes settings'],
  [/^((query|cursor)_to_xml\w*|ts_stat|ts_rewrite)$/, RUNS_SQL],
  [/^(table|schema|database)_to_xml\w*$/, 'reads tables that are named as text'],
  [/^lo(_\w+|read|write)$/, 'uses large objects, which live outside the project'],
  [/^pg_(try_)?advisory_\w+$/, 'uses locks that the whole database shares'],
  [/^pg_notify$/, 'uses channels that the whole database shares'],
  [/^(to_)?reg(class|collation|config|dictionary|namespace|oper|proc|role|type)\w*$/, READS_CATALOGS],
  [/^(acl\w+|\w+aclitem\w*|has_\w+_privilege|row_security_active|(obj|col|shobj)_description)$/, READS_CATALOGS],
  [/^(format_type|oidvectortypes|(array|domain|enum|multirange|range|record)_in)$/, READS_CATALOGS],
  [/^(amvalidate|\w+_validator|currtid2|satisfies_hash_partition)$/, READS_CATALOGS],
  [/^((pg|binary_upgrade|brin)_\w+|gin_clean_pending_list)$/, 'inspects or controls the server'],
];

/** An extension's functions are allowed, since a migration chose to install it, except for these. */
const EXTENSION_REASONS: Reasons = [
  [/^(dblink\w*|crosstab\d?|connectby|xpath_table)$/, RUNS_SQL],
  [/^pg_stat_statements\w*$/, READS_CATALOGS],
];

export const UNLISTED = 'is not on the list of those that stay within a project';

const reasonAmong = (reasons: Reasons, name: string): string | undefined =>
  reasons.find(([pattern]) => pattern.test(name))?.[1];

/** Why a function may not be called, if so. `builtIn` says whether the call could reach one of PostgreSQL's own. */
export function refusalOf(name: string, builtIn: boolean): string | undefined {
  if (!builtIn) return reasonAmong(EXTENSION_REASONS, name);
  return ALLOWED_FUNCTIONS.has(name) ? undefined : (reasonAmong(BUILT_IN_REASONS, name) ?? UNLISTED);
}
