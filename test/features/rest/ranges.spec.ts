import { HARBOUR } from './harbour';
import { type Case, ids, inBothModes, refused } from './modes';

const range = (value: string) => ({ 'content-range': value });
const prefer = 'count=exact';

inBothModes(`${HARBOUR} analyze ships;`, [
  ['/ships?order=id&limit=2&offset=1', ids(2, 3), { answers: range('1-2/*') }],
  ['/ships?order=id', ids(1, 2), { headers: { Range: '0-1' }, prefer, status: 206, answers: range('0-1/4') }],
  ['/ships?order=id', ids(4), { headers: { Range: '3-' }, answers: range('3-3/*') }],
  ['/ships?order=id&limit=2', ids(2), { headers: { Range: '1-3' } }],
  ['/ships?limit=0', [], { answers: range('*/*') }],
  ['/ships?id=eq.9', [], { prefer, answers: range('*/0') }],
  ['HEAD /ports?select=ships!inner()', '', { prefer, answers: range('0-1/2') }],
  ...['planned', 'estimated'].map((count): Case => [
    'HEAD /ships?limit=1',
    '',
    { prefer: `count=${count}`, status: 206, answers: range('0-0/4') },
  ]),
  ['/ships?offset=9', refused(416, 'PGRST103'), { prefer, answers: range('*/4') }],
  ['/ships', refused(416, 'PGRST103'), { headers: { Range: '2-1' } }],
  ['/ships?limit=-1', refused(416, 'PGRST103')],
  ['/ships?limit=few', refused(400, 'PGRST100')],
]);
