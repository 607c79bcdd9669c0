import { HARBOUR } from './harbour';
import { inBothModes } from './modes';

inBothModes(HARBOUR, [
  [
    '/ships?id=in.(1,4)&order=id&select=id,...ports(port:name)',
    [
      { id: 1, port: 'Bergen' },
      { id: 4, port: null },
    ],
  ],
  ['/ships?select=id,...licences!inner(code)', [{ id: 1, code: 'L-1' }]],
  ['/licences?select=...ships(tons,...ports(name))', [{ tons: 100, name: 'Bergen' }]],
  [
    '/ports?id=in.(1,3)&order=id&select=...ships(id,tons)&ships.order=id.desc',
    [
      { id: [2, 1], tons: [250, 100] },
      { id: [], tons: [] },
    ],
  ],
  [
    '/ports?id=eq.1&select=...ships(...licences(code),...sailors(name))&ships.order=id&ships.sailors.order=name',
    [{ code: ['L-1', null], name: [['Ines', 'Joao'], ['Joao']] }],
  ],
  ['/ships?id=eq.2&select=crews(duty,...sailors(name))', [{ crews: [{ duty: 'mate', name: 'Joao' }] }]],
]);
