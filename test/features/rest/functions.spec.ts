import { HARBOUR } from './harbour';
import { containing, ids, inBothModes, refused } from './modes';

const SQL = `${HARBOUR}
  create function knots(miles int, hours int default 2) returns int immutable return miles / hours;
  create function knots(log text) returns text immutable return log;
  create function twin(a int) returns int return 1;
  create function twin(a text) returns int return 2;
  create function joined(variadic parts text[]) returns text immutable return array_to_string(parts, '+');
  create function echo(json) returns json language sql as 'select $1';
  create function echo(text) returns text return upper($1);
  create function echo(bytea) returns int return length($1);
  create function above(least_tons int) returns setof ships stable language sql as 'select * from ships where tons > least_tons';
  create function first_port() returns ports stable language sql as 'select * from ports where id = 3';
  create function tides() returns setof int immutable language sql as 'values (1), (2)';
  create function pair(out a int, inout b text) language sql as 'select 1, b';
  create function listed() returns table (a int) language sql as 'values (1)';
  create function loose() returns setof record language sql as 'select 1 as a';
  create function scrap() returns void language sql as 'delete from voyages';
  create function isolation() returns text set default_transaction_isolation = 'serializable'
    return current_setting('transaction_isolation');
  create function seen() returns text return concat_ws(' ', current_setting('request.method'),
    current_setting('request.headers')::json->>'x-berth', current_setting('request.cookies')::json->>'pier');
  create function put(name text, value text) returns boolean return set_config(name, value, true) is not null;`;

inBothModes(SQL, [
  ['/rpc/knots?miles=12', 6],
  ['POST /rpc/knots', 4, { send: { miles: 12, hours: 3 } }],
  ['POST /rpc/knots?columns=miles', 6, { send: 'miles=12&stray=1', type: 'application/x-www-form-urlencoded' }],
  ['/rpc/knots?log=Like.this', 'Like.this'],
  ['/rpc/knots?log=is.nullable', 'is.nullable'],
  ['/rpc/joined?parts=a&parts=b,c', 'a+b,c'],
  ['POST /rpc/joined', 'a+b', { send: { parts: ['a', 'b'] } }],
  ['POST /rpc/echo', [1, { a: 2 }], { send: [1, { a: 2 }] }],
  ['POST /rpc/echo', 'AHOY', { send: 'ahoy', type: 'text/plain' }],
  ['POST /rpc/echo', 3, { send: Buffer.from([0, 255, 1]), type: 'application/octet-stream' }],
  ['/rpc/above?least_tons=100&active=is.NULL&select=id,ports(name)', [{ id: 3, ports: { name: 'Cádiz' } }]],
  [
    '/rpc/above?least_tons=0&order=id.desc&limit=1',
    ids(3),
    { prefer: 'count=exact', status: 206, answers: { 'content-range': '0-0/3' } },
  ],
  ['/rpc/first_port?select=name', { name: 'Dover' }],
  ['/rpc/tides', [1, 2]],
  ['/rpc/pair?b=x', { a: 1, b: 'x' }],
  ['/rpc/listed', [{ a: 1 }]],
  ['/rpc/loose', [{ a: 1 }]],
  ['POST /rpc/scrap', '', { status: 204 }],
  ['/rpc/scrap', refused(405, '25006')],
  ['/rpc/isolation', 'serializable'],
  ['/rpc/seen', 'GET 7 east', { headers: { 'X-Berth': '7', Cookie: 'pier=east' } }],
  ['/rpc/put?name=response.status&value=202', true, { status: 202 }],
  [
    '/rpc/put?name=response.headers&value=[{"X-Tide":"low"},{"X-Tide":"high"},{"Vary":"Tide"}]',
    true,
    { answers: { 'x-tide': 'low, high', vary: 'Tide' } },
  ],
  ['/rpc/put?name=response.status&value=calm', refused(500, 'PGRST112')],
  ['/rpc/put?name=response.headers&value={}', refused(500, 'PGRST111')],
  ['/rpc/twin?a=1', refused(300, 'PGRST203')],
  ['/rpc/knots?mile=1', refused(404, 'PGRST202', { hint: containing('miles') })],
  ['DELETE /rpc/scrap', refused(405, 'PGRST101')],
]);
