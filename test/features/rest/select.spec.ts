import { HARBOUR } from './harbour';
import { containing, inBothModes, refused } from './modes';

inBothModes(HARBOUR, [
  ['/licences', [{ ship_id: 1, code: 'L-1' }]],
  ['/licences?select=', [{ ship_id: 1, code: 'L-1' }]],
  ['/licences?select=*,again:code', [{ ship_id: 1, code: 'L-1', again: 'L-1' }]],
  ['/ships?id=eq.1&select=label,"a, b":name, two words:id', [{ label: 'Auk/100', 'a, b': 'Auk', 'two words': 1 }]],
  ['/ships?id=eq.1&select=tons::text,on:active::integer,n:id::double precision', [{ tons: '100', on: 1, n: 1 }]],
  ['/ships?id=eq.1&select=flags::_varchar', [{ flags: ['red', 'blue'] }]],
  ['/ships?select=id::txet', refused(400, '42704', { hint: containing('"text"') })],
  ['/ships?select=name::int', refused(400, '22P02')],
  ['/ships?select=id,', refused(400, 'PGRST100')],
  [`/ships?select=${'a'.repeat(64)}:id`, refused(400, 'PGRST100')],
]);
