import { HARBOUR } from './harbour';
import { ids, inBothModes, refused } from './modes';

const prefer = 'return=representation';
const merge = `${prefer},resolution=merge-duplicates`;
const both = [
  { id: 3, name: 'Deal' },
  { id: 4, name: 'Esbjerg' },
];

inBothModes(HARBOUR, [
  ['POST /ports?select=id,name', both, { send: both, prefer: merge, status: 201 }],
  [
    'POST /ports',
    ids(3),
    { send: both[0], prefer: merge, answers: { 'preference-applied': `resolution=merge-duplicates, ${prefer}` } },
  ],
  ['POST /ports', ids(4), { send: both, prefer: `${prefer},resolution=ignore-duplicates`, status: 201 }],
  ['POST /ports?on_conflict=name', ids(9), { send: { id: 9, name: 'Dover' }, prefer: merge }],
  ['POST /ports', refused(400, '21000'), { send: [both[0], both[0]], prefer: merge }],
  ['POST /ships?on_conflict=name', refused(400, '42P10'), { send: both, prefer: merge }],
  ['PUT /ports?id=eq.3&select=name', [{ name: 'Deal' }], { send: both[0], prefer }],
  ['PUT /ports?id=eq.4', ids(4), { send: both[1], prefer, status: 201 }],
  ['PUT /ports?id=eq.3', '', { send: both[0], status: 204 }],
  ['PUT /ports?id=eq.4', refused(400, 'PGRST115'), { send: both[0] }],
  ['PUT /ports?name=eq.Deal', refused(405, 'PGRST105'), { send: both[0] }],
  ['PUT /crews?ship_id=eq.1', refused(405, 'PGRST105'), { send: { ship_id: 1, sailor_id: 1 } }],
  ['PUT /ports?id=eq.3&limit=1', refused(400, 'PGRST114'), { send: both[0] }],
]);
