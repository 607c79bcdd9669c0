import { errors } from '@rowgate/errors';
import { pace } from '@rowgate/parsing';
import type { ClientBase } from 'pg';
import { runBatch, type TextRow } from '@platform/database';
import type { Params } from '../sql-input';
import { holdsDatesSql, isoParameters } from './date-parameters';

const TYPE_NAMES = `
  select format_type(type, -1), array_agg(position), case when $2::bool then ${holdsDatesSql('type')} end
  from unnest($1::oid[]) with ordinality parameter (type, position) group by type`;

const conversion = (type: string): string => `
  select position, converted.value
  from (select * from json_array_elements($1::json -> 'params') with ordinality element (value, position)
        where position = any ($2::int8[]) offset 0) given,
       json_to_record(json_build_object('value', given.value)) converted (value ${type})`;

/** Each parameter in its type's text form. PostgreSQL converts the JSON, as it does for the body of a table route. */
export async function parameterValues(client: ClientBase, types: readonly number[], params: Params): Promise<TextRow> {
  if (types.length !== params.count) throw errors.sqlParameterCount(types.length, params.count);
  if (types.length === 0) return [];
  const names = { text: TYPE_NAMES, values: [`{${types.join()}}`, String(params.needIsoDates)] };
  const [groups = []] = await runBatch(client, [names], false);
  const values = types.map((): string | null => null);
  // One type at a time, so that only one copy of the body is in flight.
  for (const [type, positions = null, dated] of groups) {
    const body = dated === 't' ? await pace(isoParameters(params.body, positions ?? '')) : params.body;
    const statement = { text: conversion(type ?? ''), values: [body, positions] };
    const [rows = []] = await runBatch(client, [statement], false);
    for (const [position, value = null] of rows) values[Number(position) - 1] = value;
  }
  return values;
}
