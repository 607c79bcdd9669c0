import { containing, ids, inBothModes } from './modes';

const SQL = `
  create domain depth as int;
  create function depth_json(depth) returns json immutable return to_json($1 || 'm');
  create function text_depth(text) returns depth immutable return rtrim($1, 'm')::int;
  create function json_depth(json) returns depth immutable return text_depth($1 #>> '{}');
  create cast (depth as json) with function depth_json as implicit;
  create cast (text as depth) with function text_depth as implicit;
  create cast (json as depth) with function json_depth as implicit;
  create table soundings (deep depth primary key);
  create table buoys (id int primary key, deep depth references soundings);
  insert into soundings values (9), (10); insert into buoys values (1, 9), (2, 10);`;
const prefer = 'return=representation';

inBothModes(SQL, [
  ['/soundings?order=deep', [{ deep: '9m' }, { deep: '10m' }]],
  ['/buoys?deep=gt.9m', ids(2)],
  ['/buoys?deep=in.(9m,11m)', ids(1)],
  ['/buoys?select=id,soundings(deep)&order=soundings(deep).desc&limit=1', [{ id: 2, soundings: { deep: '10m' } }]],
  ['POST /soundings', [{ deep: '4m' }], { send: { deep: '4m' }, prefer, status: 201 }],
  [
    'POST /soundings',
    '',
    {
      send: { deep: '4m' },
      prefer: 'return=headers-only',
      status: 201,
      answers: { location: containing('deep=eq.4m') },
    },
  ],
  ['PUT /soundings?deep=eq.9m', [{ deep: '9m' }], { send: { deep: '9m' }, prefer }],
  ['PATCH /buoys?deep=eq.9m', [{ id: 1, deep: '10m' }], { send: { deep: '10m' }, prefer }],
]);
