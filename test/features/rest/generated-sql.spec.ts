import { PlanCache } from '@engine/query/plan-cache';
import { HARBOUR } from './harbour';
import { type Sent, serve, startSingleDatabase } from './modes';

const SQL = `${HARBOUR}
  create function above(least_tons int) returns setof ships stable language sql as 'select * from ships where tons > least_tons';`;
const call = serve(() => startSingleDatabase(SQL), []);
const plans = jest.spyOn(PlanCache.prototype, 'get');

/** A clause a line, indented by its depth in parentheses. */
function layOut(sql: string) {
  let depth = 0;
  return sql.replace(
    /[()]| (?=(?:from|where|left join|(?<!left |cross )join|group by|order by|limit|returning|on conflict|select) )/g,
    (token) => {
      if (token === ' ') return `\n${'  '.repeat(depth)}`;
      depth += token === '(' ? 1 : -1;
      return token;
    },
  );
}

const send = { id: 9, name: 'Oban' };

test.each<[string, Sent]>([
  ['GET /ports?id=eq.1', {}],
  ['GET /ships?select=id,name&tons=gt.1&order=name.desc&limit=2', { prefer: 'count=exact' }],
  ['GET /ships?select=spec->hull->>wood&or=(id.in.(1,2),motto.wfts(english).wind)', {}],
  ['GET /ships?select=name,ports(name)', {}],
  ['GET /ports?select=name,ships!inner(name)&ships.active=is.true', {}],
  ['GET /ships?select=name,...sailors(sailors:name)', {}],
  ['GET /ships?select=port_id,tons.sum()', {}],
  ['POST /ports', { send: [send] }],
  ['POST /ports?select=id', { send, prefer: 'resolution=merge-duplicates,return=representation' }],
  ['PATCH /ports?id=eq.3', { send: { name: 'Oban' } }],
  ['DELETE /ports?id=eq.3', {}],
  ['POST /rpc/above?select=name', { send: { least_tons: 1 } }],
])('%s', async (request, sent) => {
  expect((await call(request, sent)).status).toBeLessThan(300);
  const { text } = plans.mock.results.at(-1)!.value.compiled.statement;
  const details = Object.entries(sent).map(([name, value]) => `-- ${name}: ${JSON.stringify(value)}`);
  expect(['', ...details, layOut(text), ''].join('\n')).toMatchSnapshot();
});
