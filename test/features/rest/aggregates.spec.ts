import { HARBOUR } from './harbour';
import { inBothModes, refused } from './modes';

inBothModes(HARBOUR, [
  [
    '/ships?select=count(),weighed:tons.count(),tons.sum(),tons.min(),tons.max(),tons.avg()::int',
    [{ count: 4, weighed: 3, sum: 750, min: 100, max: 400, avg: 250 }],
  ],
  ['/ships?select=count', [{ count: 4 }]],
  ['/ships?select=spec->>masts::int.sum()::text', [{ sum: '5' }]],
  [
    '/ships?select=port_id,tons.sum()&port_id=gt.0&order=port_id',
    [
      { port_id: 1, sum: 350 },
      { port_id: 2, sum: 400 },
    ],
  ],
  ['/ships?select=port_id,count()&order=count.desc&limit=1', [{ port_id: 1, count: 2 }]],
  ['/ships?select=port_id,total:tons.sum()&order=total.desc.nullslast&limit=1', [{ port_id: 2, total: 400 }]],
  ['/ships?select=count(),ports(name)&port_id=eq.1', [{ count: 2, ports: { name: 'Bergen' } }]],
  ['/ports?id=eq.1&select=ships(tons.sum())', [{ ships: [{ sum: 350 }] }]],
  [
    '/crews?select=sailor_id,...ships(tons.sum())&order=sailor_id',
    [
      { sailor_id: 1, sum: 100 },
      { sailor_id: 2, sum: 350 },
    ],
  ],
  ['/ports?select=...ships(tons.sum())', refused(400, 'PGRST127')],
  ['/ships?select=tons.median()', refused(400, 'PGRST100')],
]);
