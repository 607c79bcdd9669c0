import { ids, POLICY, useNotes } from './support';

const { it: t, get, stored, withNotes, save, path } = useNotes();
const query = (document: object) => t.ada.post('/rest/v1/_query').send(document);
const upsert = (row: object) => t.ada.post('/rest/v1/notes').set('Prefer', 'resolution=merge-duplicates').send(row);

describe('a row filter', () => {
  it('holds wherever the table is read', async () => {
    const expected = {
      'notes?select=id&order=id': ids(1, 3),
      'notes?select=id&or=(id.eq.2,title.like.tw*)': [],
      'notes?select=count()': [{ count: 2 }],
      'notes?select=id&order=id&limit=5&cursor=': ids(1, 3),
      'teams?select=notes(id)&id=eq.1': [{ notes: ids(1) }],
      'teams?select=id,notes!inner()&notes.id=eq.2': [],
      'teams?select=id,notes()&notes.id=eq.2&notes=not.is.null': [],
      'notes?select=tags(id)&id=eq.1': [{ tags: ids(1) }],
      'note_tags?select=notes(id)&note_id=eq.2': [{ notes: null }],
      'rpc/all_notes?select=id&order=id': ids(1, 3),
    };
    for (const [url, rows] of Object.entries(expected)) expect([url, await get(url)]).toEqual([url, rows]);
    await t.ada.get('/rest/v1/notes?limit=1').set('Prefer', 'count=exact').expect('Content-Range', '0-0/2');
    await t.ada.get('/api/notes/2').expect(404);
    const near = await t.ada
      .post('/rest/v1/vector/search')
      .send({ table: 'notes', column: 'spot', vector: [1, 0], select: ['id'] });
    expect(near.body).toMatchObject(ids(1, 3));
  });

  it('gives each user their own rows from one shape, cached or not', async () => {
    await t.app.admin
      .patch(path())
      .send({ settings: { cache: { notes: 60 } } })
      .expect(200);
    for (let round = 0; round < 2; round++) {
      expect(await get('notes?select=id&order=id')).toEqual(ids(1, 3));
      expect(await get('notes?select=id&order=id', t.project.user({ sub: 'bob' }))).toEqual(ids(2));
    }
    await withNotes({ operations: ['read'], filter: { id: { eq: 3 } } });
    expect(await get('notes?select=id&order=id')).toEqual(ids(3));
    await t.app.admin
      .patch(path())
      .send({ settings: { cache: null } })
      .expect(200);
  });

  it.each([
    ['Hasura', { _or: [{ id: { _in: [2] } }, { _not: { title: { _nlike: 'th%' } } }] }, {}, [2, 3]],
    ['ExRest', { and: [{ team_id: { eq: 'X-ExRest-Team-Id' } }, { meta: { is_null: true } }] }, { team_id: 1 }, [1, 2]],
    ['JSON queries', { id: { $notIn: 'request.jwt.claims.app.ids' } }, { app: { ids: [1, 2] } }, [3]],
    [
      "Hasura's claims",
      { id: { _in: 'x-hasura-ids' } },
      { 'https://hasura.io/jwt/claims': { 'x-hasura-ids': '{1,3}' } },
      [1, 3],
    ],
    ['relationships', { teams: { members: { user_id: { eq: 'X-Authzura-User-Id' } } } }, { sub: 'bob' }, [3]],
    ['a hidden column', { quota: { gt: 6 }, title: { fts: 'two' } }, {}, [2]],
    ['JSON keys', { meta: { _has_keys_any: ['a', 'b'] } }, {}, [3]],
    ['a plugin', { title: { _trgm_similar: 'request.jwt.claims.word' } }, { word: 'threee' }, [3]],
  ])('is spelled as in %s', async (_, filter, claims, rows) => {
    await withNotes({ operations: ['read'], read_columns: { only: ['id'] }, filter });
    expect(await get('notes?order=id', t.project.user(claims))).toEqual(ids(...rows));
  });

  it('denies a caller without its claim, whatever their headers say', async () => {
    for (const agent of [
      t.project.anon,
      t.project.user({ sub: '' }),
      t.project.user().set('X-Hasura-User-Id', 'ada'),
    ]) {
      expect(await get('notes', agent)).toBe('RG765');
      expect(await get('rpc/all_notes', agent)).toEqual([]);
    }
  });

  it("is tested before a caller's filter that could fail", async () => {
    // This pattern is an error only on a title that starts with "tw", which is Bob's.
    const pattern = encodeURIComponent('t_%\\').replace('_', 'w');
    await withNotes({
      operations: ['read', 'delete'],
      filter: { or: [{ id: { eq: 1 } }, { owner: { ilike: 'ada' } }] },
    });
    for (const url of [`notes?title=like.${pattern}`, `notes?select=title,count()&having=(title.like.${pattern})`]) {
      expect([await stored(url), await get(url)]).toEqual(['22025', []]);
    }
    await t.ada.delete(`/rest/v1/notes?title=like.${pattern}`).expect(200, []);
  });
});

describe('a write', () => {
  const everything = () => stored('notes?order=id');

  it('touches only rows inside the filter', async () => {
    await t.ada.patch('/rest/v1/notes?id=gt.0').send({ stars: 5 }).expect(200);
    await query({ type: 'update', from: 'notes', values: [{ id: 2, stars: 9 }] }).expect(200);
    await t.ada.delete('/rest/v1/notes?id=gt.1').expect(200);
    expect(await stored('notes?select=id,stars&order=id')).toEqual([
      { id: 1, stars: 5 },
      { id: 2, stars: 0 },
    ]);
    await t.ada.delete('/rest/v1/notes').expect(400);
  });

  it('is undone whole when a row ends up outside, or an upsert meets one there', async () => {
    const before = await everything();
    const attempts = [
      () =>
        t.ada.post('/rest/v1/notes').send([
          { id: 4, title: 'a', owner: 'ada' },
          { id: 5, title: 'b', owner: 'bob' },
        ]),
      () => t.ada.post('/rest/v1/notes').set('Prefer', 'return=minimal').send({ id: 4 }),
      () => t.ada.patch('/rest/v1/notes?id=eq.1&select=tags(id)').send({ owner: 'bob' }),
      () => t.ada.patch('/rest/v1/notes?id=eq.1&select=id&limit=0&order=id').send({ owner: 'bob' }),
      () => t.ada.put('/rest/v1/notes?id=eq.2').send({ id: 2, owner: 'ada' }),
      () => upsert({ id: 2, owner: 'ada' }),
      () => upsert({ id: 1, owner: 'bob' }),
      () => query({ type: 'update', from: 'notes', values: [{ id: 1, owner: 'bob' }] }),
      () =>
        query({ type: 'insert', from: 'teams', with: ['notes'], values: { id: 3, notes: [{ id: 4, owner: 'bob' }] } }),
    ];
    for (const [index, attempt] of attempts.entries())
      expect([index, (await attempt()).body.code]).toEqual([index, 'RG762']);
    expect(await everything()).toEqual(before);
    expect(await stored('teams?select=id&order=id')).toEqual(ids(1, 2));
  });

  it('gets its presets, whatever it sends', async () => {
    await withNotes({ ...POLICY.tables.notes, set: { owner: 'X-Hasura-User-Id' }, set_on_update: { quota: 1 } });
    const forged = { owner: 'bob', author: 'bob' };
    await t.ada
      .post('/rest/v1/notes')
      .send({ id: 4, title: 'a', ...forged })
      .expect(201);
    await t.ada
      .put('/rest/v1/notes?id=eq.5')
      .send({ id: 5, title: 'b', ...forged })
      .expect(201);
    await query({
      type: 'insert',
      from: 'teams',
      with: ['notes'],
      values: { id: 3, notes: [{ id: 6, ...forged }] },
    }).expect(201);
    await upsert({ id: 1, title: 'c', ...forged }).expect(200);
    await t.ada.patch('/rest/v1/notes?id=eq.3').send({ owner: 'bob' }).expect(200);
    await t.ada.patch('/rest/v1/notes?id=eq.4').send({});
    expect((await t.ada.patch('/rest/v1/notes?id=eq.4').send({ author: 'bob' })).body.code).toBe('RG763');
    const [updated, created] = [
      { author: null, quota: 1 },
      { author: 'ada', quota: 7 },
    ];
    expect(await stored('notes?select=author,quota&owner=eq.ada&order=id')).toEqual([
      updated,
      updated,
      created,
      created,
      created,
    ]);
  });

  it('keeps to the writable and returnable columns', async () => {
    const columns = { write_columns: { only: ['id', 'secret'] }, returning_columns: { only: ['id', 'secret'] } };
    await withNotes({ ...POLICY.tables.notes, ...columns });
    await t.ada.patch('/rest/v1/notes?id=eq.1').send({ secret: 'new' }).expect(200, ids(1));
    await t.ada.patch('/rest/v1/notes?id=eq.1').send({ title: 'new' }).expect(403);
    await query({ type: 'put', from: 'notes', values: { id: 3 } }).expect(200);
    expect(await stored('notes?select=title,secret&owner=eq.ada&order=id')).toEqual([
      { title: 'one', secret: 'new' },
      { title: 'three', secret: 'classified' },
    ]);
  });
});

describe('a hidden column', () => {
  const url = (text: string) => (name: string) => t.ada.get(text.replaceAll('@', name));
  const reads = [
    'select=@',
    'select=@.max()',
    'select=@->a',
    '@=eq.1',
    '@=fts.a',
    'order=@',
    'order=@&cursor=',
    'distinct=@',
    'select=count()&having=(@.max().gt.1)',
    'select=@x',
  ];
  const requests = [
    ...reads.map((text) => url(`/rest/v1/notes?${text}`)),
    ...['teams?select=notes(@)', 'note_tags?select=notes(id)&order=notes(@)', 'rpc/all_notes?@=eq.1'].map((text) =>
      url(`/rest/v1/${text}`),
    ),
    ...[
      'fields=@',
      'where.@.eq=1',
      '@=1',
      '@.gt=1',
      'sort=@',
      'orderby.@=asc',
      'search=a&search_columns=@',
      'distinct=@',
    ].map((text) => url(`/api/notes?${text}`)),
    url('/api/notes/aggregate?fn=max&column=@'),
    (name: string) => t.ada.post('/api/notes').send({ id: 9, [name]: 1 }),
    (name: string) => t.ada.post('/rest/v1/notes').send({ [name]: 1 }),
    (name: string) => t.ada.post('/rest/v1/notes').type('text/csv').send(`id,${name.toUpperCase()}\n9,x`),
    (name: string) =>
      t.ada.post(`/rest/v1/notes?on_conflict=${name}`).set('Prefer', 'resolution=ignore-duplicates').send({ id: 9 }),
    (name: string) => t.ada.patch(`/rest/v1/notes?id=eq.1&select=${name}`).send({ stars: 1 }),
    (name: string) => t.ada.delete(`/rest/v1/notes?${name}=eq.1`),
    (name: string) => query({ type: 'update', from: 'notes', where: { id: { $eq: 1 } }, increment: { [name]: 1 } }),
    (name: string) => t.ada.post('/rest/v1/vector/search').send({ table: 'notes', column: name, vector: [1] }),
  ];

  it('answers as one that does not exist', async () => {
    for (const [index, send] of requests.entries()) {
      const [hidden, absent] = [await send('quota'), await send('quoty')];
      expect([index, hidden.status >= 400 && hidden.status < 500]).toEqual([index, true]);
      expect([index, hidden.status, hidden.text.replace(/quota/gi, '')]).toEqual([
        index,
        absent.status,
        absent.text.replace(/quoty/gi, ''),
      ]);
      expect(absent.text).not.toContain('quota');
    }
  });

  it('is in no answer and no description', async () => {
    const urls = ['notes', 'teams?select=notes(*)', 'rpc/all_notes', 'schema', '', '_types'].map(
      (one) => `/rest/v1/${one}`,
    );
    for (const one of [...urls, '/api/notes', '/api/notes/1', '/api/_schema', '/api/_openapi', '/api/_rpc/contracts']) {
      const { text } = await t.ada.get(one).expect(200);
      expect([one, text.includes('title'), /secret\b|classified|vault_id/.exec(text)?.[0]]).toEqual([
        one,
        true,
        undefined,
      ]);
    }
    await t.ada.get('/api/notes?search=classified').expect(({ text }) => expect(text).not.toContain('"id"'));
  });

  it('is not reached through a join, a whole row or a plan', async () => {
    expect(await get('notes?select=vaults(id)')).toBe('PGRST200');
    expect(await get('vaults?select=notes(id)')).toBe('PGRST200');
    expect(await get('notes?select=shout')).toBe('RG764');
    expect(await get('notes?select=peers(id)')).toBe('RG764');
    await t.ada.get('/rest/v1/notes').accept('application/vnd.pgrst.plan+json').expect(403);
  });

  it("is left out of PostgreSQL's errors", async () => {
    const failure = async (row: object) => (await t.ada.patch('/rest/v1/notes?id=eq.1').send(row)).body;
    const bare = { details: null, hint: null };
    expect(await failure({ title: null })).toEqual({
      code: '23502',
      message: 'A required value is missing: "title"',
      ...bare,
    });
    expect(await failure({ title: 'two' })).toEqual({
      code: '23505',
      message: 'A row with the same unique values exists',
      ...bare,
    });
  });

  it('stays out of cursors and Location when it is the key', async () => {
    await withNotes({ operations: ['read', 'create'], read_columns: { only: ['title'] }, write_columns: 'any' });
    const page = await t.ada.get('/rest/v1/notes?order=title&limit=1&cursor=').expect(200);
    expect(
      JSON.parse(Buffer.from(page.headers['rowgate-next-cursor']!.slice(8), 'base64url').toString()).slice(1),
    ).toEqual(['one']);
    const created = await t.ada.post('/rest/v1/notes').set('Prefer', 'return=headers-only').send({ id: 8 }).expect(201);
    expect(created.headers.location).toBeUndefined();
  });
});

describe('who may do what', () => {
  it('denies what is not listed, but not to the service key alone', async () => {
    for (const url of ['ledger', 'note_view', 'rpc/peek', 'teams?select=members(*)'])
      expect(await get(url)).toBe('RG765');
    await t.ada.post('/rest/v1/tags').send({ id: 9 }).expect(403);
    expect(await stored('rpc/peek')).toBe('classified');
    const both = t.project.withKey(t.project.keys.service).auth(t.project.token({ sub: 'bob' }), { type: 'bearer' });
    expect(await get('notes?select=id', both)).toEqual(ids(2));
  });

  it('refuses functions and views of listed tables even when the default allows', async () => {
    await save({ ...POLICY, default_decision: 'allow' }).expect(200);
    expect([await get('ledger'), await get('note_view'), await get('rpc/peek')]).toEqual([[], 'RG765', 'RG765']);
  });

  it("picks the first rule that the token's own roles and scopes meet", async () => {
    const rule = (id: number) => ({ operations: ['read'], filter: { id: { eq: id } } });
    await withNotes([
      { ...rule(1), require_any_role: ['boss'], require_scopes: ['a', 'b'] },
      { ...rule(2), require_any_role: ['boss', 'clerk'] },
    ]);
    const as = (claims: object) => get('notes?select=id', t.project.user(claims));
    expect(await as({ role: 'boss', scope: 'b a' })).toEqual(ids(1));
    expect(await as({ roles: ['boss'], scp: ['a'] })).toEqual(ids(2));
    expect(await as({ user_metadata: { role: 'boss' }, scope: 'a b' })).toBe('RG765');
  });

  it("needs both a custom key's map and the policy", async () => {
    const permissions = { tags: ['read'], ledger: ['read'] };
    const { body } = await t.app.admin.post(`${path()}/keys`).send({ role: 'custom', permissions }).expect(201);
    const key = t.project.withKey(body.key);
    expect([await get('tags?order=id', key), await get('ledger', key), await get('teams', key)]).toEqual([
      ids(1, 2),
      'RG765',
      'RG202',
    ]);
  });
});

describe('the resource routes', () => {
  it("take a plugin's operator in each spelling, within the policy", async () => {
    const found = (filter: string) => t.ada.get(`/api/notes?fields=id&${filter}`);
    for (const filter of [
      'title=trgm.thre',
      'title.trgm=thre',
      'where.title.trgm=thre',
      'where.or=(title.trgm=thre|title.trgm=two)',
    ]) {
      expect([filter, (await found(filter)).body]).toEqual([filter, ids(3)]);
    }
    await found('title.eq=trgm.thre').expect(200, []);
    expect((await found('secret=trgm.classified')).body.code).toBe('42703');
    expect((await found('spot=vec_l2(2).[1,0]')).body.code).toBe('RG820');
    expect((await found('title.trgn=thre')).body.hint).toContain('trgm');
    await t.ada.put('/api/notes?title=trgm.thre&returning=id').send({ stars: 1 }).expect(200, ids(3));
  });

  it('keep to the filter and the readable columns', async () => {
    const expected = {
      'notes/aggregate?fn=sum&column=id': { sum: 4 },
      'notes?distinct=owner': [{ owner: 'ada' }],
      'notes?search=two': [],
      'teams/1/notes?fields=id': ids(1),
      'notes/1/tags': ids(1),
      'notes/2/team': 'RG780',
      'notes/2/tags': 'RG780',
      'note_tags/note/1/tag/2': 'RG780',
      'notes/1/vault': 'RG781',
      'notes?expand=vault': 'PGRST200',
    };
    for (const [url, answer] of Object.entries(expected)) {
      const { body } = await t.ada.get(`/api/${url}`);
      expect([url, body.code ?? body]).toEqual([url, answer]);
    }
    await t.ada.get('/api/notes?stream=true&fields=id').buffer().expect(200, '{"id":1}\n{"id":3}\n');
    const merge = () => t.ada.post('/api/notes').set('X-Upsert', 'true');
    expect((await merge().send({ id: 2, owner: 'ada' })).body.code).toBe('RG762');
    expect((await merge().set('X-On-Conflict', 'title,secret').send({ id: 9 })).body.code).toBe('PGRST204');
  });
});
