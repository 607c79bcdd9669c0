import { HARBOUR } from './harbour';
import { containing, ids, inBothModes, refused } from './modes';

const SQL = `${HARBOUR}
  create domain "text/html" as text; create domain "text/x-rows" as text; create domain "*/*" as bytea;
  create function banner() returns "text/html" return '<b>Ahoy</b>';
  create function anything() returns "*/*" return 'raw'::bytea;
  create function add_item(state "text/html", port ports) returns "text/html" return state || '<li>' || port.name;
  create aggregate port_list(ports) (sfunc = add_item, stype = "text/html", initcond = '');
  create function add_row(state text, next anyelement) returns "text/x-rows" language sql as 'select state || next::text';
  create aggregate any_rows(anyelement) (sfunc = add_row, stype = "text/x-rows", initcond = '');`;
const object = 'application/vnd.pgrst.object+json';
const type = (value: string) => ({ 'content-type': value });

inBothModes(SQL, [
  ['/ports?id=eq.3&select=id', { id: 3 }, { accept: object, answers: type(`${object}; charset=utf-8`) }],
  ['/ports', refused(406, 'PGRST116', { details: containing('3 rows') }), { accept: object }],
  ['/ports?id=eq.3', { id: 3, name: 'Dover' }, { accept: `${object};nulls=stripped` }],
  ['/ports?id=eq.3', [{ id: 3, name: 'Dover' }], { accept: 'application/vnd.pgrst.array+json;nulls=stripped' }],
  ['/ships?id=eq.3&select=id,name,active', 'id,name,active\n3,"Coot, ""Jr""",', { accept: 'text/csv' }],
  ['/ports?id=eq.1', ids(1), { accept: 'text/csv;q=0.5, image/png, application/json' }],
  ['/ports', refused(406, 'PGRST107'), { accept: 'image/png' }],
  ['/ports', containing('Scan on ports'), { accept: 'application/vnd.pgrst.plan' }],
  [
    '/ports',
    [expect.objectContaining({ 'Execution Time': expect.any(Number) })],
    { accept: 'application/vnd.pgrst.plan+json; options=analyze' },
  ],
  ['/rpc/banner', '<b>Ahoy</b>', { accept: 'text/html', answers: type('text/html') }],
  ['/rpc/banner', '<b>Ahoy</b>', { answers: type('application/json; charset=utf-8') }],
  ['/rpc/anything', 'raw', { accept: 'image/png', answers: type('application/octet-stream') }],
  ['/ports?id=lt.3&order=id', '<li>Bergen<li>Cádiz', { accept: 'text/html' }],
  ['DELETE /ports?id=eq.3', '<li>Dover', { accept: 'text/html', prefer: 'return=representation' }],
  ['/ports?select=id', refused(406, 'PGRST107'), { accept: 'text/html' }],
  ['/licences?select=code', '(L-1)', { accept: 'text/x-rows' }],
]);
