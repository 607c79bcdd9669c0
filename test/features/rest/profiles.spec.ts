import { HARBOUR } from './harbour';
import { containing, ids, inBothModes, refused, serve, startSingleDatabase } from './modes';

inBothModes(HARBOUR, [
  ['/ports', refused(406, 'PGRST106'), { headers: { 'Accept-Profile': 'pg_catalog' } }],
  ['DELETE /voyages', refused(406, 'PGRST106'), { headers: { 'Content-Profile': 'pg_catalog' } }],
  ['/ports?id=eq.1', ids(1), { headers: { 'Content-Profile': 'pg_catalog' } }],
]);

describe('with two schemas and a root function', () => {
  const sql = `
    create table docks as select 1 as id; create table other.docks as select 2 as id;
    create domain "application/openapi+json" as json;
    create function other.contract() returns "application/openapi+json" return '{"openapi": "own"}'::json`;
  const accept = 'application/openapi+json';

  serve(
    () => startSingleDatabase(sql, { PGRST_DB_SCHEMAS: 'api,other', PGRST_DB_ROOT_SPEC: 'other.contract' }),
    [
      ['/docks', ids(1), { answers: { 'content-profile': 'api' } }],
      ['/docks', ids(2), { headers: { 'Accept-Profile': 'other' }, answers: { 'content-profile': 'other' } }],
      ['DELETE /docks', ids(2), { headers: { 'Content-Profile': 'other' }, prefer: 'return=representation' }],
      ['/', { openapi: 'own' }, { accept, answers: { 'content-type': `${accept}; charset=utf-8` } }],
      ['/', { openapi: 'own' }, { answers: { 'content-type': containing('application/json') } }],
    ],
  );
});
