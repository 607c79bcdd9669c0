/** PostgreSQL's own `pg_` functions that tell nothing about the server or its other tenants. */
const HARMLESS = new Set([
  'pg_backend_pid',
  'pg_collation_for',
  'pg_column_size',
  'pg_current_xact_id',
  'pg_get_serial_sequence',
  'pg_input_error_info',
  'pg_input_is_valid',
  'pg_size_bytes',
  'pg_size_pretty',
  'pg_sleep',
  'pg_sleep_for',
  'pg_sleep_until',
  'pg_typeof',
]);

const NAME_LOOKUP = 'reg(class|collation|namespace|oper|operator|proc|procedure|role|type)';

/** Types whose values are names from anywhere in the database. */
export const CATALOG_TYPE = new RegExp(`^_?(${NAME_LOOKUP}|aclitem)$`);

const REASONS: readonly (readonly [RegExp, string])[] = [
  [/^set_config$/, 'changes settings'],
  [
    /^((query|cursor)_to_xml\w*|ts_stat|ts_rewrite|dblink\w*|crosstab\d?|connectby|xpath_table)$/,
    'runs SQL given as text',
  ],
  [/^(table|schema|database)_to_xml\w*$/, 'reads tables that are named as text'],
  [
    /^(lo_(close|create?|export|from_bytea|get|import|lseek(64)?|open|put|tell(64)?|truncate(64)?|unlink)|loread|lowrite)$/,
    'uses large objects, which live outside the project',
  ],
  [/^pg_(try_)?advisory_\w+$/, 'uses locks that the whole database shares'],
  [/^pg_notify$/, 'uses channels that the whole database shares'],
  [
    new RegExp(`^((to_)?${NAME_LOOKUP}(in|out)?|(obj|col|shobj)_description|pg_stat_statements\\w*)$`),
    'reads the system catalogs',
  ],
  [/^has_(any_column|column|database|function|schema|sequence|table|type)_privilege$/, 'reads the system catalogs'],
];

/** Why a function may not be called, if so. `systemNames` are the `pg_` names that the server has. */
export function refusalOf(name: string, systemNames: ReadonlySet<string>): string | undefined {
  const reason = REASONS.find(([pattern]) => pattern.test(name))?.[1];
  return reason ?? (systemNames.has(name) && !HARMLESS.has(name) ? 'inspects or controls the server' : undefined);
}
