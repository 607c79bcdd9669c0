const POINTS = 3000;
const DIMENSIONS = 32;

/**
 * Seeded, uniformly random points under an HNSW index with pgvector's defaults. RLS hides every tenth. Each has a
 * document's bulk, since PostgreSQL rightly scans a table of a few pages.
 */
export const POINTS_SQL = `
  select setseed(0.25);
  create table points (id int primary key, bucket int, body text, embedding vector(${DIMENSIONS}));
  insert into points
    select id, id % 200, repeat('x', 1600), array(select random() - 0.5 from generate_series(1, ${DIMENSIONS}) where id > 0)::vector
    from generate_series(1, ${POINTS}) id;
  create index points_hnsw on points using hnsw (embedding vector_cosine_ops);
  create table unindexed as select id, bucket, embedding from points;
  grant select on points, unindexed to anon;
  alter table points enable row level security;
  create policy most on points using (id % 10 <> 0);
  alter table unindexed enable row level security;
  create policy most on unindexed using (id % 10 <> 0);
  analyze points;`;

/** The same vector for the same seed. */
export function probe(seed: number) {
  return Array.from({ length: DIMENSIONS }, (_, index) => (Math.sin(seed * 97 + index + 1) * 43758.5453) % 0.5);
}
