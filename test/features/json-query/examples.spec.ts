import { EXAMPLES } from './examples-schema';
import { useProject } from './support';

const { run } = useProject(EXAMPLES);
const col = (column: string, rest = {}) => ({ column, ...rest });
const pick = (...select: unknown[]) => ({ select });

// prettier-ignore
const DOCUMENTS: [string, Record<string, unknown>, unknown][] = [
  ['a full query', {
    from: 'products', join: { categories: {}, reviews: { type: 'inner' } },
    select: ['id', 'name', 'price', { desc: col('description') }, { color: col('metadata', { path: '$.theme.color' }) },
      { first_tag: col('tags', { path: '$[0]' }) },
      { categories: { select: ['id', 'name'], where: { active: { $is: true } }, limit: 5 } },
      { reviews: { select: ['rating', 'comment'], order: [col('created_at', { direction: 'desc' })] } }],
    where: { status: { $eq: 'active' }, price: { $gt: 100, $lt: 500 }, deleted_at: { $is: null } },
    order: [col('price', { direction: 'asc' }), col('name', { direction: 'desc', nullsFirst: true })],
    limit: 50, offset: 0, $meta: { cardinality: 'many', count: 'exact' },
  }, [{ id: 123, name: 'Big phone', price: 300, desc: 'A flagship phone', color: 'red', first_tag: 'featured',
    categories: { id: 1, name: 'Phones' }, reviews: [{ rating: 5, comment: 'Great' }, { rating: 4, comment: 'Good' }] }]],
  ['empty parts', { type: 'query', from: 'teams', schema: 'public', join: {}, select: [], where: {}, order: [], limit: 10, offset: 0, group: [], $meta: {} },
    [{ id: 1, name: 'Reds' }]],
  ['an insert', { type: 'insert', from: 'products', values: [{ name: 'A', price: 999, a: 1 }, { name: 'B', price: 899 }],
    select: ['id', 'name', 'a'], $meta: { missing: 'default', columns: ['name', 'price'], count: 'exact' } },
    [{ id: 1, name: 'A', a: null }, { id: 2, name: 'B', a: null }]],
  ['an update', { type: 'update', from: 'products', values: { price: 799, updated_at: '2026-02-02T00:00:00Z' }, where: { id: { $eq: 123 } },
    select: ['id', 'price', 'updated_at'], $meta: { maxAffected: 1, timezone: 'America/Los_Angeles' } },
    [{ id: 123, price: 799, updated_at: '2026-02-01T16:00:00-08:00' }]],
  ['a delete', { type: 'delete', from: 'products', where: { id: { $in: [1, 2, 125] } }, select: ['id', 'name'], $meta: { maxAffected: 10 } },
    [{ id: 125, name: 'Desk' }]],
  ['an upsert', { type: 'upsert', from: 'inventory', values: [{ product_id: 1, quantity: 50 }, { product_id: 2, quantity: 30 }],
    onConflict: 'product_id', ignoreDuplicates: false, select: ['product_id', 'quantity', 'updated_at'] },
    [{ product_id: 1, quantity: 50, updated_at: '2026-01-01' }, { product_id: 2, quantity: 30, updated_at: null }]],
  ['a put', { type: 'put', from: 'users', values: { id: 1, name: 'John', email: 'john@example.com' }, select: ['id', 'name', 'status'] },
    [{ id: 1, name: 'John', status: null }]],
  ['a call', { type: 'rpc', function: 'calculate_discount', args: { product_id: 123, discount_percent: 15 }, httpMethod: 'GET',
    paramsType: 'named', inputType: 'json', select: ['final_price', 'tax_amount'], where: { status: { $eq: 'success' } },
    order: [col('final_price', { direction: 'asc' })], limit: 10 }, [{ final_price: 255, tax_amount: 7 }]],
  ['positional arguments', { type: 'rpc', function: 'calculate_discount', args: [123], paramsType: 'positional', select: ['final_price'] }, [{ final_price: 300 }]],
  ['a text argument', { type: 'rpc', function: 'echo', args: 'a "b"', inputType: 'text' }, 'a "b"'],
  ['a binary argument', { type: 'rpc', function: 'size', args: 'AAEC', inputType: 'binary' }, 3],
  ['a simple query', { from: 'users', select: ['id', 'email'], where: { status: { $eq: 'active' } }, limit: 10 }, [{ id: 1, email: 'jo@example.com' }]],
  ['an inner join', { from: 'posts', join: { author: { type: 'inner' } }, select: ['id', 'title', { author: pick('name', 'avatar') }],
    where: { published: { $is: true }, $or: [{ featured: { $is: true } }, { views: { $gt: 1000 } }] } },
    [{ id: 1, title: 'Hit', author: { name: 'Bo', avatar: 'bo.png' } }]],
  ['a single row', { from: 'users', select: ['id', 'profile'], where: { id: { $eq: 123 } }, $meta: { cardinality: 'one' } }, { id: 123, profile: { age: 3 } }],
  ['aggregates', { from: 'orders', select: ['category', { total_revenue: col('amount', { aggregate: 'sum' }) },
    { avg_order: col('amount', { aggregate: 'avg', cast: 'int' }) }, { order_count: { aggregate: 'count' } }], group: ['category'], order: [col('category')] },
    [{ category: 'a', total_revenue: 30, avg_order: 15, order_count: 2 }, { category: 'b', total_revenue: 5, avg_order: 5, order_count: 1 }]],
  ['a group that is not selected', { from: 'orders', select: [{ n: col('amount', { preCast: 'numeric', aggregate: 'sum' }) }], group: ['category'], order: [col('category')] }, [{ n: 30 }, { n: 5 }]],
  ['a group without aggregates', { from: 'orders', select: ['category'], group: ['category'], order: [col('category')] }, [{ category: 'a' }, { category: 'b' }]],
  ['casts', { from: 'orders', select: [{ amount: { cast: 'text' } }, { t: col('id', { cast: 'text' }) }], limit: 1 }, [{ amount: '10', t: '1' }]],
  ['hints', { from: 'orders', join: { billing_address: { from: 'addresses', hint: 'billing_address_id' }, shipping_address: { from: 'addresses', hint: 'shipping_address_id' } },
    select: ['id', { billing_address: pick('street', 'city') }, { shipping_address: pick('city') }], where: { id: { $eq: 1 } } },
    [{ id: 1, billing_address: { street: 'High St', city: 'Hull' }, shipping_address: { city: 'Leeds' } }]],
  ['a spread', { from: 'films', select: ['title', { directors: { spread: true, select: [{ director_name: col('first_name') }] } }], order: [col('id')] },
    [{ title: 'Dawn', director_name: 'John' }, { title: 'Dusk', director_name: 'Mae' }]],
  ['embed options and a joined order', { from: 'films', join: { actors: {}, director: { from: 'directors', type: 'inner', hint: 'director_id' } },
    select: ['title', { actors: { select: ['name', 'age'], where: { active: { $is: true } }, order: [col('name')], limit: 10, offset: 0 } }],
    order: [col('director.last_name', { direction: 'desc' })], limit: 1 }, [{ title: 'Dusk', actors: [{ name: 'Jehanne D', age: 30 }] }]],
  ['nested embeds', { from: 'actors', select: ['first_name', { roles: { select: ['character', { films: pick('title', 'year') }], order: [col('character')], limit: 1 } }] },
    [{ first_name: 'Jehanne', roles: [{ character: 'Maid', films: { title: 'Dawn', year: 1990 } }] }]],
  ['an anti-join', { from: 'films', join: { actors: { type: 'inner' }, nominations: {} }, select: ['title'],
    where: { 'actors.first_name': { $eq: 'Jehanne' }, nominations: { $eq: null } } }, [{ title: 'Dawn' }]],
  ['JSON paths', { from: 'users', select: ['id', { theme: col('settings', { path: '$.theme' }) }, { email_notif: col('settings', { path: '$.notifications.email' }) }],
    where: { settings: { path: '$.theme', $eq: 'dark' } } }, [{ id: 1, theme: 'dark', email_notif: true }]],
  ['a strict update', { type: 'update', from: 'orders', values: { status: 'shipped' }, where: { status: { $eq: 'pending' }, paid: { $is: true } },
    select: ['id', 'status'], $meta: { maxAffected: 100, handling: 'strict' } }, [{ id: 1, status: 'shipped' }]],
  ['one table twice', { from: 'teams', join: { recent_comps: { from: 'competitions' }, old_comps: { from: 'competitions' } },
    select: ['name', { recent_comps: { select: ['name'], where: { year: { $gte: 2020 } } } }, { old_comps: { select: ['name'], where: { year: { $lt: 2020 } } } }] },
    [{ name: 'Reds', recent_comps: [{ name: 'New cup' }], old_comps: [{ name: 'Old cup' }] }]],
];

// prettier-ignore
const FILTERS: [object, number[]][] = [
  [{ name: { $ilike: '%phone%' }, price: { $gte: 100, $lte: 500 }, tags: { $contains: ['featured'] }, deleted_at: { $is: null },
    $or: [{ category: { $eq: 'electronics' } }, { featured: { $is: true } }] }, [123]],
  [{ status: { $not: { $eq: 'discontinued' } }, name: { $not: { $likeAny: ['%test%', '%demo%'] } },
    $not: { $and: [{ price: { $gte: 0 } }, { price: { $lte: 10 } }] } }, [123, 125]],
  [{ description: { $textSearch: { query: 'phone & flagship', type: 'websearch', config: 'english' } } }, [123]],
  [{ $match: { category: 'electronics', status: 'active' } }, [123]],
  [{ $filter: { column: 'a', operator: 'gt', value: 60 } }, [124]],
  [{ metadata: { path: '$.status', $eq: 'active' } }, [123]],
  [{ a: { $eq: null } }, [125]], [{ a: { $neq: null } }, [123, 124]], [{ a: { $neq: 50 } }, [124]],
  [{ a: { $notIn: [50] } }, [124]], [{ a: { $isDistinct: 50 } }, [124, 125]],
  [{ featured: { $is: 'unknown' } }, [125]], [{ featured: { $is: false } }, [123]], [{ featured: { $not: { $is: true } } }, [123, 125]],
  [{ a: { $eqAny: [50, 1] } }, [123]], [{ a: { $eqAll: [50, 1] } }, []],
  [{ a: { $gtAny: [50, 200] } }, [124]], [{ a: { $gtAll: [50, 200] } }, []], [{ a: { $gteAny: [50, 200] } }, [123, 124]], [{ a: { $gteAll: [50, 200] } }, [124]],
  [{ a: { $ltAny: [50, 200] } }, [123]], [{ a: { $ltAll: [50, 200] } }, []], [{ a: { $lteAny: [50, 200] } }, [123, 124]], [{ a: { $lteAll: [50, 200] } }, [123]],
  [{ name: { $like: 'd%' } }, []], [{ name: { $likeAll: ['%e%', 'D%'] } }, [125]], [{ name: { $ilikeAny: ['d%', 'b%'] } }, [123, 125]], [{ name: { $ilikeAll: ['d%', '%K'] } }, [125]],
  [{ name: { $regex: '^[a-z]' } }, [124]], [{ name: { $iregex: '^d' } }, [125]], [{ name: { $regexAny: ['^D', '^b'] } }, [125]], [{ name: { $regexAll: ['e', 'p'] } }, [123, 124]],
  [{ name: { $iregexAny: ['^D', '^b'] } }, [123, 125]], [{ name: { $iregexAll: ['^b', 'E$'] } }, [123]],
  [{ tags: { $containedBy: ['new'] } }, [124]], [{ tags: { $overlaps: ['new', 'x'] } }, [123]],
  [{ span: { $rangeGt: '[1,5)' } }, [124]], [{ span: { $rangeGte: '[2,3)' } }, [124]], [{ span: { $rangeLt: '[5,6)' } }, [123]],
  [{ span: { $rangeLte: '[2,6)' } }, [123]], [{ span: { $rangeAdjacent: '[9,10)' } }, [124]],
];

it.each(DOCUMENTS)('answers %s', async (_, document, expected) => {
  const { body } = await run({ ...document, $meta: { ...(document.$meta as object), rollback: true } });
  expect(body).toEqual(expected);
});

it.each(FILTERS)('filters by %j', async (where, ids) => {
  const { body } = await run({ from: 'products', select: ['id'], where, order: [col('id')] });
  expect(body).toEqual(ids.map((id) => ({ id })));
});
