// Good JSON documents over the harbour, which between them use every field. Property tests spoil them.

const where = {
  $or: [{ tons: { $gt: 1, $notIn: [2] } }, { $not: { name: { $ilike: 'a%', $regexAny: ['^A'] } } }],
  spec: { path: '$.decks[0]', $gte: 10 },
  flags: { $contains: ['red'] },
  season: { $overlaps: [1, 5] },
  motto: { $textSearch: { query: 'wind', type: 'plain', config: 'english' } },
  $match: { active: true },
  $filter: { column: 'built', operator: 'lt', value: '2030-01-01' },
};
const insert = { type: 'insert', from: 'ports', values: { id: 9, name: 'Oslo' }, select: ['id'] };

export const DOCUMENTS = [
  { from: 'ships', select: ['id', { wood: { column: 'spec', path: '$.hull.wood', cast: 'text' } }], where },
  {
    type: 'update',
    from: 'ships',
    where: { id: { $eq: 1 } },
    values: { flags: ['a'], season: '[1,2)' },
    increment: { tons: 1 },
    merge: { spec: { hull: { wood: null } } },
    $meta: { maxAffected: 1, cardinality: 'one' },
    select: ['*'],
  },
  { type: 'rpc', function: 'fleet', args: { min: 1 }, httpMethod: 'GET', order: [{ column: 'id' }], limit: 2 },
  { ...insert, values: [{ id: 9, name: 'Oslo', ships: [{ id: 9, name: 'Eider' }] }], with: ['ships'] },
  {
    from: 'ships',
    select: ['label', { ports: { select: ['name'], spread: true } }, { crews: { select: ['duty'], limit: 1 } }],
    join: { home: { from: 'ports', hint: 'port_id', type: 'inner' } },
    where: { 'home.name': { $neq: null } },
    order: [{ column: 'home.name', direction: 'desc', nullsFirst: true }],
    offset: 1,
    $meta: {
      count: 'exact',
      timezone: 'UTC',
      stripNulls: true,
      headers: { 'X-Note': 'a', Accept: 'application/json' },
    },
  },
  {
    from: 'ships',
    select: ['port_id', { total: { column: 'tons', aggregate: 'sum', preCast: 'int8' } }],
    group: ['port_id'],
    having: { total: { $gt: 1 } },
    $meta: { explain: { analyze: true } },
  },
  { from: 'ships', order: [{ column: 'name' }], cursor: '', limit: 1, $meta: { head: true, handling: 'strict' } },
  { from: 'ships', select: ['active'], distinct: true },
  { ...insert, type: 'upsert', onConflict: ['name'], ignoreDuplicates: true, $meta: { missing: 'default' } },
  { ...insert, type: 'put', $meta: { rollback: true } },
  {
    type: 'update',
    from: 'ships',
    values: [
      { id: 1, tons: 2 },
      { id: 2, log: {} },
    ],
  },
  { type: 'delete', from: 'crews', join: { ships: {} }, where: { 'ships.name': { $eq: 'Auk' } } },
  { type: 'rpc', function: 'hail', args: ['a', 2], paramsType: 'positional' },
  { type: 'rpc', function: 'echo', args: 'a', inputType: 'text' },
];

export const TRANSACTIONS = [
  {
    operations: [insert, { type: 'insert', from: 'ships', values: [{ id: 9, name: 'a' }], refs: { port_id: '0.id' } }],
    isolation: 'serializable',
  },
  {
    operations: [
      { type: 'rpc', function: 'echo', args: 'a', inputType: 'text' },
      { type: 'rpc', function: 'hail', args: {}, refs: { name: '0.echo' } },
    ],
  },
  { operations: DOCUMENTS.slice(0, 4) },
];

const search = { table: 'charts', column: 'spot', vector: [1, 0.5] };

export const SEARCHES = [
  { ...search, metric: 'l2', limit: 2, threshold: 5, efSearch: 10 },
  { ...search, select: ['id', { ports: { select: ['name'] } }], where: { id: { $gt: 0 } }, join: { ports: {} } },
];
