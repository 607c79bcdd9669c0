import { HARBOUR } from './harbour';
import { containing, ids, inBothModes, refused } from './modes';

const SQL = `${HARBOUR}
  create table jottings (body text);
  create view totals as select count(*) from ships;
  create function calm() returns int stable return 1;
  create function storm() returns int volatile return 1;`;
const Origin = 'https://app.example';

inBothModes(SQL, [
  ['OPTIONS /ships', '', { answers: { allow: 'OPTIONS,GET,HEAD,POST,PUT,PATCH,DELETE' } }],
  ['OPTIONS /jottings', '', { answers: { allow: 'OPTIONS,GET,HEAD,POST,PATCH,DELETE' } }],
  ['OPTIONS /totals', '', { answers: { allow: 'OPTIONS,GET,HEAD' } }],
  ['OPTIONS /rpc/calm', '', { answers: { allow: 'OPTIONS,GET,HEAD,POST' } }],
  ['OPTIONS /rpc/storm', '', { answers: { allow: 'OPTIONS,POST' } }],
  ['OPTIONS /wrecks', refused(404, 'PGRST205')],
  [
    'OPTIONS /ships',
    '',
    {
      headers: { Origin, 'Access-Control-Request-Method': 'PATCH', 'Access-Control-Request-Headers': 'apikey' },
      answers: { 'access-control-allow-headers': containing('apikey'), 'access-control-max-age': '86400' },
    },
  ],
  [
    '/ports?id=eq.1',
    ids(1),
    {
      headers: { Origin },
      answers: { 'access-control-allow-origin': '*', 'access-control-expose-headers': containing('Content-Range') },
    },
  ],
  [
    '/ports?select=id&id=eq.1',
    ids(1),
    {
      answers: {
        'content-location': containing('/ports?id=eq.1&select=id'),
        vary: 'Accept, Prefer, Range',
        'server-timing': expect.stringMatching(/^jwt;dur=.*parse.*plan.*transaction.*response/),
      },
    },
  ],
]);
