import { HARBOUR } from './harbour';
import { containing, inBothModes, refused } from './modes';

const SQL = `${HARBOUR}
  create view muddle as select (select id from ships);
  create function endless() returns int language plpgsql as 'begin return endless(); end';
  create function fail(state text, message text default 'Aground', detail text default 'At low tide') returns void
    language plpgsql as $$ begin raise using errcode = state, message = message, detail = detail, hint = 'Wait'; end $$;`;
const suggests = (name: string) => ({ hint: `Did you mean "${name}"?` });

inBothModes(SQL, [
  ['/shps', refused(404, 'PGRST205', suggests('ships')), { answers: { 'proxy-status': 'Rowgate; error=PGRST205' } }],
  ['/lighthouses', refused(404, 'PGRST205', { hint: null })],
  ['/ships?select=nmae', refused(400, '42703', suggests('name'))],
  ['/ships?select=sailers(id)', refused(400, 'PGRST200', suggests('sailors'))],
  ['POST /ships', refused(400, 'PGRST204', suggests('tons')), { send: { tonns: 1 } }],
  ['/rpc/fial', refused(404, 'PGRST202', suggests('fail'))],
  [
    '/ships?order=id.up',
    refused(400, 'PGRST100', { message: expect.stringMatching(/"order": expected "\.asc".* position 3$/) }),
  ],
  ['/ships/1/crew', refused(404, 'PGRST125')],
  ['/ships?name=eq.%ff', refused(400, 'PGRST100', { message: containing('UTF-8') })],
  ['/rpc/fail?state=P0001', refused(400, 'P0001', { message: 'Aground', details: 'At low tide', hint: 'Wait' })],
  ['/rpc/fail?state=PT402', refused(402, 'PT402')],
  ['/rpc/fail?state=53100', refused(503, '53100')],
  [
    '/rpc/fail?state=PGRST&message={"code":"fog","message":"Fog"}&detail={"status":423,"headers":{"X-Sight":"0"}}',
    refused(423, 'fog', { message: 'Fog' }),
    { answers: { 'x-sight': '0' } },
  ],
  ['/rpc/fail?state=PGRST', refused(500, 'PGRST121')],
  ['/muddle', refused(500, '21000')],
  ['/rpc/endless', refused(500, '54001')],
]);
