import fc from 'fast-check';
import { ORDERS, query, useProject } from './support';

const {
  it: app,
  run,
  get,
  keyWith,
  behind,
} = useProject(`${ORDERS}
  create table members (id serial primary key, email text, name text, gone bool default false);
  create unique index on members (email) where not gone;
  create function skip() returns trigger language plpgsql as 'begin return null; end';
  create trigger skip before insert on orders for each row when (new.note = 'skip') execute function skip();`);
const ada = () => app.project.user({ sub: 'ada' });
const update = (rest: object) => ({ type: 'update', from: 'stock', ...rest });
const first = { where: { id: { $eq: 1 } } };

beforeEach(() => {
  const values = [
    { id: 1, owner: 'ada' },
    { id: 2, owner: 'bob' },
  ].map((row) => ({ ...row, name: 'nail', amount: 10, settings: null }));
  return run({ type: 'upsert', from: 'stock', values });
});

describe('a nested insert', () => {
  const nested = (values: object, rest = {}) => ({ type: 'insert', from: 'orders', values, with: ['items'], ...rest });

  it('pairs many rows over several levels, under RLS', async () => {
    const values = Array.from({ length: 40 }, (_, order) => ({
      note: `n${order}`,
      items: Array.from({ length: order % 3 }, (_, item) => ({
        name: `i${order}.${item}`,
        options: [{ name: `o${order}.${item}` }],
      })),
    }));
    const select = [
      'note',
      { items: { select: ['name', { options: { select: ['name'] } }], order: [{ column: 'id' }] } },
    ];
    await query(ada(), nested(values, { with: ['items.options'], select })).expect(201, values);
  });

  it.each([
    ['a constraint', { note: 'lost', items: [{ name: 'bad' }] }, '23514'],
    ['a policy that looks at the parent', { note: 'closed', items: [{ name: 'a' }] }, '42501'],
    ['a skipped parent', [{ note: 'skip', items: [{ name: 'a' }] }, { note: 'lost' }], 'RG704'],
    ['a foreign key of its own', { note: 'lost', items: [{ order_id: 1 }] }, 'RG703'],
  ])('writes nothing after %s', async (_, values, code) => {
    expect((await query(ada(), nested(values))).body.code).toBe(code);
    expect(await get('orders?note=in.(lost,closed)')).toEqual([]);
  });

  it('obeys keys, maps and the depth', async () => {
    const document = nested({ note: 'map', items: { name: 'one' } });
    await query(app.project.anon, document).expect(403);
    await query(await keyWith({ orders: ['create'] }), document).expect(403);
    await query(await keyWith({ orders: ['create'], items: ['create'] }), document).expect(201, '');
    expect(await get('orders?note=eq.map&select=items(name)')).toEqual([{ items: [{ name: 'one' }] }]);
    expect((await run(nested({}, { with: ['items.options.marks'] }))).body.code).toBe('RG201');
    expect((await run({ type: 'insert', from: 'items', values: {}, with: ['orders'] })).body.code).toBe('RG702');
  });
});

describe('a bulk update', () => {
  const values = [
    { id: 1, name: null },
    { id: 2, amount: 3 },
    { id: 99, amount: 1 },
  ];

  it('changes only what each row gives', async () => {
    await run(update({ values })).expect(200);
    expect(await get('stock?select=name,amount&order=id')).toEqual([
      { name: null, amount: 10 },
      { name: 'nail', amount: 3 },
    ]);
    await run(update({ values: [], increment: { amount: 1 } })).expect(200, []);
  });

  it('obeys RLS, maps and maxAffected', async () => {
    await query(ada(), update({ values, select: ['id'] })).expect(200, [{ id: 1 }]);
    await query(await keyWith({ stock: ['read'] }), update({ values })).expect(403);
    await run(update({ values, $meta: { maxAffected: 1 } })).expect(400);
    expect(await get('stock?select=amount&id=eq.2')).toEqual([{ amount: 10 }]);
  });

  it.each([
    [[{ id: 1, amount: 1 }, { amount: 1 }], { details: '$.values[1].id' }],
    [
      [
        { id: 1, amount: 1 },
        { id: '1', amount: 2 },
      ],
      { details: '$.values[1]' },
    ],
    [[{ amount: 1 }], { code: 'RG700' }],
  ])('refuses %j', async (rows, error) => {
    expect((await run(update({ values: rows })).expect(400)).body).toMatchObject(error);
  });
});

describe('increment and merge', () => {
  it('lose nothing under concurrency', async () => {
    const keys = Array.from({ length: 20 }, (_, index) => `k${index}`);
    await Promise.all(
      keys.map((key) =>
        run(update({ ...first, increment: { amount: 2 }, merge: { settings: { a: { [key]: 1 } } } })).expect(200),
      ),
    );
    const a = Object.fromEntries(keys.map((key) => [key, 1]));
    expect(await get('stock?select=amount,settings&id=eq.1')).toEqual([{ amount: 50, settings: { a } }]);
  });

  it('start from what a write that they waited for left', async () => {
    const change = update({
      ...first,
      increment: { amount: 1 },
      merge: { settings: { a: { c: 2 } } },
      select: ['amount', 'settings'],
    });
    const { body } = await behind(`amount = 20, settings = '{"a": {"b": 1}}'`, run(change));
    expect(body).toEqual([{ amount: 21, settings: { a: { b: 1, c: 2 } } }]);
  });

  it('merges a deep patch, and refuses a huge one', async () => {
    const deep = Array.from({ length: 190 }).reduce((inner) => ({ k: inner }), 1);
    await run(update({ ...first, merge: { settings: deep }, select: ['settings'] })).expect(200, [{ settings: deep }]);
    const wide = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [index, {}]));
    expect((await run(update({ ...first, merge: { settings: wide } }))).body.code).toBe('RG601');
  });

  it('merges as RFC 7386 says', async () => {
    const isObject = (value: unknown): value is object => value instanceof Object && !Array.isArray(value);
    const merged = (target: unknown, patch: unknown): unknown => {
      if (!isObject(patch)) return patch;
      const result = new Map(Object.entries(isObject(target) ? target : {}));
      for (const [key, value] of Object.entries(patch)) {
        if (value === null) result.delete(key);
        else result.set(key, merged(result.get(key), value));
      }
      return Object.fromEntries(result);
    };
    const leaf = fc.constantFrom<unknown>(null, 1, 'x', [null, { a: null }]);
    const objectOf = (member: fc.Arbitrary<unknown>) =>
      fc.dictionary(fc.constantFrom('a', '0', '', '",{'), member, { noNullPrototype: true });
    const object = objectOf(fc.oneof(leaf, objectOf(fc.oneof(leaf, objectOf(leaf)))));
    const property = fc.asyncProperty(fc.oneof(leaf, object), object, async (settings, patch) => {
      await run(update({ ...first, values: { settings } })).expect(200);
      const { body } = await run(update({ ...first, merge: { settings: patch }, select: ['settings'] }));
      expect(body).toEqual([{ settings: merged(settings, patch) }]);
    });
    await fc.assert(property, { seed: 7, numRuns: 50 });
  });

  it('obey RLS and maps', async () => {
    const document = update({
      where: { id: { $gt: 0 } },
      increment: { amount: -1 },
      merge: { settings: {} },
      select: ['id', 'amount'],
    });
    await query(ada(), document).expect(200, [{ id: 1, amount: 9 }]);
    await query(await keyWith({ stock: ['read'] }), document).expect(403);
  });

  it.each([
    [{ increment: { name: 1 } }, 'RG701'],
    [{ merge: { amount: {} } }, 'RG701'],
    [{ merge: { settings: [] } }, 'RG101'],
    [{ increment: { amount: null } }, 'RG101'],
    [{ increment: { amount: 1 }, values: { amount: 1 } }, 'RG101'],
    [{ increment: { amount: -11 } }, '23514'],
    [{ increment: { amount: 1 }, where: {} }, 'RG200'],
  ])('refuse %j', async (change, code) => {
    expect((await run(update({ ...first, ...change })).expect(400)).body.code).toBe(code);
  });
});

it('upserts against a partial unique index, by JSON and by URL', async () => {
  await run({
    type: 'insert',
    from: 'members',
    values: [true, false].map((gone) => ({ email: 'a', name: 'old', gone })),
  }).expect(201);
  const upsert = {
    type: 'upsert',
    from: 'members',
    values: { email: 'a', name: 'json' },
    onConflict: 'email',
    select: ['id'],
  };
  await run(upsert).expect(200, [{ id: 2 }]);
  await run({ ...upsert, ignoreDuplicates: true }).expect(201, []);
  await query(await keyWith({ members: ['create', 'read'] }), upsert).expect(403);
  await app.project.service
    .post('/rest/v1/members?on_conflict=email')
    .set('Prefer', 'resolution=merge-duplicates')
    .send({ email: 'a', name: 'url' })
    .expect(200);
  expect(await get('members?select=name&order=id')).toEqual([{ name: 'old' }, { name: 'url' }]);
});

it('puts a whole row', async () => {
  const put = (values: object) => ({ type: 'put', from: 'stock', values, select: ['name', 'amount'] });
  await query(ada(), put({ id: 1, owner: 'ada' })).expect(200, [{ name: 'unnamed', amount: null }]);
  await query(ada(), put({ id: 2, owner: 'ada' })).expect(403);
  await query(await keyWith({ stock: ['create', 'read'] }), put({ id: 1 })).expect(403);
  await run({ ...put({ id: 3 }), $meta: { rollback: true } }).expect(201);
  expect((await run(put({ name: 'x' })).expect(400)).body.code).toBe('RG700');
});
