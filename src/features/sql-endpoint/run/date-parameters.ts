import { isoDates } from '@rowgate/compiler';

/** Whether the type `oid` is a date or a timestamp, beneath any domains, arrays and ranges. */
export const holdsDatesSql = (oid: string): string => `
  exists(
    with recursive beneath(oid) as (
      select ${oid}
      union select unnest((
        select array[typbasetype, typelem]
          || array(select rngsubtype from pg_range where typtype in ('r', 'm') and t.oid in (rngtypid, rngmultitypid))
        from pg_type t where t.oid = beneath.oid
      )) from beneath
    )
    select from beneath where oid in ('date'::regtype, 'timestamp'::regtype, 'timestamptz'::regtype)
  )`;

function checked(value: unknown, position: number): unknown {
  if (Array.isArray(value)) return value.map((item) => checked(item, position));
  if (typeof value !== 'string' && typeof value !== 'number') return value;
  return isoDates(String(value), () => `the parameter $${position}`);
}

/** A body that has only the parameters at `positions`, an array's literal, with each of their dates year first. */
export function isoParameters(values: readonly unknown[], positions: string): string {
  const wanted = new Set(positions.slice(1, -1).split(',').map(Number));
  return JSON.stringify({ params: values.map((value, at) => (wanted.has(at + 1) ? checked(value, at + 1) : null)) });
}
