import { isoDates } from '@rowgate/compiler';
import { JoinedText, JsonReader, type Paced } from '@rowgate/parsing';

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

/** The value in hand as JSON, with each date in it year first. */
function* checked(reader: JsonReader, position: number): Paced<string> {
  if (reader.token === 'array') {
    const items = new JoinedText();
    while (reader.next()) items.add(yield* checked(reader, position));
    return items.between('[', ']');
  }
  if (reader.isDue()) yield;
  if (reader.token !== 'string' && reader.token !== 'number') return yield* reader.skip();
  const text = reader.token === 'string' ? reader.string : reader.source;
  return JSON.stringify(isoDates(text, () => `the parameter $${position}`));
}

/** The body with only the parameters at `positions`, an array's literal, and each of their dates year first. */
export function* isoParameters(body: string, positions: string): Paced<string> {
  const wanted = new Set(positions.slice(1, -1).split(',').map(Number));
  const reader = new JsonReader((yield* new JsonReader(body).members()).get('params') ?? '[]');
  const params = new JoinedText();
  for (let position = 1; reader.next(); position++) {
    const text = yield* wanted.has(position) ? checked(reader, position) : reader.skip();
    params.add(wanted.has(position) ? text : 'null');
  }
  return params.between('{"params":[', ']}');
}
