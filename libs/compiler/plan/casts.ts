import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { CastType } from './plan';
import { nearest } from './suggest';

const words = (text: string): string[] => text.trim().split(/\s+/);

const BUILT_IN = new Set(
  words(`bit bool box bpchar bytea cidr circle date datemultirange daterange float4 float8 inet int2 int4 int4multirange
    int4range int8 int8multirange int8range interval json jsonb jsonpath line lseg macaddr macaddr8 money name numeric
    nummultirange numrange oid path pg_lsn point polygon text tid time timestamp timestamptz timetz tsmultirange tsquery
    tsrange tstzmultirange tstzrange tsvector uuid varbit varchar xid xid8 xml`),
);

/** Their input and output look names up across the whole database, other tenants' included. */
const NAME_LOOKUPS = new Set(
  words(`aclitem regclass regcollation regconfig regdictionary regnamespace regoper regoperator regproc regprocedure
    regrole regtype`),
);

/** Spellings that SQL's grammar knows and the catalog does not, so that they cannot be quoted as they are. */
const KEYWORDS = new Map(
  Object.entries({
    bigint: 'int8',
    'bit varying': 'varbit',
    boolean: 'bool',
    char: 'bpchar',
    character: 'bpchar',
    'character varying': 'varchar',
    dec: 'numeric',
    decimal: 'numeric',
    'double precision': 'float8',
    float: 'float8',
    int: 'int4',
    integer: 'int4',
    real: 'float4',
    smallint: 'int2',
    'time with time zone': 'timetz',
    'time without time zone': 'time',
    'timestamp with time zone': 'timestamptz',
    'timestamp without time zone': 'timestamp',
  }),
);

function findType({ env, schema }: PlanContext, written: string): Omit<CastType, 'array'> | undefined {
  const lower = written.toLowerCase();
  const name = KEYWORDS.get(lower) ?? lower;
  if (BUILT_IN.has(name) || (!env.isolated && NAME_LOOKUPS.has(name))) {
    return { schema: 'pg_catalog', name, single: lower === 'char' || lower === 'character' || lower === 'bit' };
  }
  for (const candidate of [schema, ...env.extraSearchPath]) {
    const found = [written, lower].find((spelling) => env.catalog.castableTypes.get(candidate)?.has(spelling));
    if (found !== undefined) return { schema: candidate, name: found, single: false };
  }
  return undefined;
}

/** Resolves the type of a cast: a built-in one, or one on the tenant's search path. `_text` and `text[]` are arrays. */
export function resolveCast(context: PlanContext, written: string): CastType {
  const plain = findType(context, written);
  if (plain) return { ...plain, array: false };
  const element = findType(context, written.replace(/^_|\[\]$/, ''));
  if (element) return { ...element, array: true };
  throw errors.typeNotFound(written, nearest(written, [...BUILT_IN, ...KEYWORDS.keys()]));
}
