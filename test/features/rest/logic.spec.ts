import { HARBOUR } from './harbour';
import { ids, inBothModes, refused } from './modes';

inBothModes(HARBOUR, [
  ['/ships?or=(id.eq.1,tons.gt.300)&order=id', ids(1, 3)],
  ['/ships?not.or=(id.eq.1,id.eq.2)&order=id', ids(3, 4)],
  ['/ships?or=(id.eq.4,and(tons.gt.100,not.or(id.eq.3,id.eq.9)))&order=id', ids(2, 4)],
  ['/ships?or=(id.eq.1,id.eq.2)&or=(id.eq.2,id.eq.3)', ids(2)],
  ['/ships?and=( id.in.(1,2), flags.cs.{red,blue})', ids(1)],
  ['/ships?or=(name.eq."Coot, \\"Jr\\"",season.eq."[1,5)")&order=id', ids(1, 3)],
  ['/ships?or=(spec->hull->>wood.eq.teak,tons.is.null)&order=id', ids(2, 4)],
  ['/ports?id=eq.1&select=ships(id)&ships.not.and=(id.gt.0,id.lt.2)', [{ ships: [{ id: 2 }] }]],
  ['/ships?or=()', refused(400, 'PGRST100')],
  ['/ships?or=(id.eq.1', refused(400, 'PGRST100')],
  ['/ships?or=(id.eq.1),id.eq.2', refused(400, 'PGRST100')],
]);
