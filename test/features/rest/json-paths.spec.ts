import { HARBOUR } from './harbour';
import { ids, inBothModes, refused } from './modes';

inBothModes(HARBOUR, [
  ['/ships?id=eq.1&select=spec->masts,spec->hull->>wood,log->>days', [{ masts: 2, wood: 'oak', days: '9' }]],
  ['/ships?id=eq.1&select=spec->decks->0,top:spec->decks->>-1::int', [{ decks: 10, top: 20 }]],
  ['/ships?id=eq.2&select=spec->"a.b",spec->absent', [{ 'a.b': 1, absent: null }]],
  ['/ships?id=eq.1&select=flags->>1', [{ flags: 'blue' }]],
  ['/ports?place->lat=gt.50&select=place->>lon', [{ lon: '5.3' }]],
  ['/ships?log->days=gt.10', ids(2)],
  ['/ships?spec->hull->>wood=in.(oak,elm)', ids(1)],
  ['/ships?id=lt.3&order=log->days', ids(1, 2)],
  ['/ships?id=lt.3&order=log->>days', ids(2, 1)],
  ['/ships?select=spec->', refused(400, 'PGRST100')],
  ['/ships?select=spec->>--1', refused(400, 'PGRST100')],
]);
