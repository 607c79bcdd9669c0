import type { Agent } from '../../support';

export const ALICE = '00000000-0000-4000-8000-00000000000a';

/** The same rows for any type of vector column. `brackets` are those of its literals. */
export function librarySql(type: string, [open, close]: string) {
  const vector = (numbers: string) => `'${open}${numbers}${close}'`;
  return `
    create table countries (id int primary key, name text);
    create table authors (id int primary key, name text, country_id int references countries);
    create table docs (id int primary key, author_id int references authors, owner uuid, embedding ${type});
    insert into countries values (1, 'Peru');
    insert into authors values (1, 'Ana', 1), (2, 'Bo', 1);
    insert into docs values
      (1, 1, null, ${vector('1,0,0')}), (2, 2, null, ${vector('3,4,0')}), (3, 1, null, ${vector('0,2,0')}),
      (4, 2, '${ALICE}', ${vector('-4,0,0')}), (5, 1, null, ${vector('0,0,0')}), (6, 1, null, null);
    grant select on countries, authors, docs to anon, authenticated;
    alter table docs enable row level security;
    create policy visible on docs for select using (owner is null or owner = (select auth.uid()));`;
}

export function search(agent: Agent, body: object = {}) {
  return agent
    .post('/rest/v1/vector/search')
    .send({ table: 'docs', column: 'embedding', vector: [1, 0, 0], select: ['id'], ...body });
}

export async function found(agent: Agent, body: object = {}) {
  const response = await search(agent, body);
  expect([response.status, response.body]).toEqual([200, expect.any(Array)]);
  return (response.body as { id: number }[]).map(({ id }) => id);
}

/** For `[1, 0, 0]`: each metric's ids and distances, nearest first, worked out from its definition. */
export const NEAREST = Object.entries({
  cosine: [
    [1, 0],
    [2, 0.4],
    [3, 1],
    [4, 2],
  ],
  l2: [
    [1, 0],
    [5, 1],
    [3, Math.sqrt(5)],
    [2, Math.sqrt(20)],
    [4, 5],
  ],
  inner_product: [
    [2, -3],
    [1, -1],
    [expect.any(Number), 0],
    [expect.any(Number), 0],
    [4, 4],
  ],
}).map(([metric, rows]) => ({
  metric,
  rows: rows.map(([id, distance]: unknown[]) => ({ id, _distance: expect.closeTo(distance as number, 5) as unknown })),
}));
