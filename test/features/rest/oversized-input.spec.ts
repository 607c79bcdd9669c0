import { HARBOUR } from './harbour';
import { containing, inBothModes, refused } from './modes';

const tooComplex = refused(400, 'RG601', { hint: containing('split it') });
const nested = (open: string, core: string, close: string, depth: number) =>
  open.repeat(depth) + core + close.repeat(depth);

/** Each level tests the next one many times, so the SQL would grow as a power of the depth. */
function multiplying(parameter: (path: string) => string) {
  const levels = [0, 1, 2, 3].map((depth) => parameter('mentor_id.'.repeat(depth)));
  return `/sailors?select=${nested('mentor_id(', 'id', ')', 4)}&${levels.join('&')}`;
}
const many = (item: string, count: number) => Array<string>(count).fill(item).join();

inBothModes(HARBOUR, [
  [`/ships?or=(${nested('or(', 'id.eq.1', ')', 10_000)})`, tooComplex],
  [`/sailors?select=${nested('sailors(', 'id', ')', 5000)}`, tooComplex],
  [`/ships?select=spec${'->0'.repeat(10_000)}`, tooComplex],
  [`/ships?select=${many('id', 20_000)}`, tooComplex],
  [`/ships?order=${many('id', 20_000)}`, tooComplex],
  [multiplying((path) => `${path}or=(${many('mentor_id.is.null', 100)})`), tooComplex],
  [multiplying((path) => `${path}order=${many('mentor_id(name)', 100)}`), tooComplex],
  [`/ships?or=(${many('name.eq.{\\"', 3000)})`, tooComplex],
  [`/ships?spec=eq.${'['.repeat(60_000)}`, refused(400, '54001')],
  [`/ships?motto=fts.${nested('(', 'a', ')', 30_000)}`, refused(400, '54001')],
  [`/ships?motto=fts.${'!'.repeat(100)}a`, refused(400, expect.stringMatching(/^(54000|XX000)$/))],
  [`/ships?name=match.${'('.repeat(60_000)}`, refused(400, '2201B')],
  [`/ships?select="${'a'.repeat(60_000)}`, refused(400, 'PGRST100')],
  ['POST /ships', tooComplex, { send: `{"spec":${nested('[', '', ']', 100_000)}}` }],
  ['/ships', refused(406, 'PGRST107'), { accept: `a${';b="'.repeat(20_000)}` }],
]);
