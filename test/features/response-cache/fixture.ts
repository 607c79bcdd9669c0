import type { Agent } from '../../support';

export const SHOP = `
  create table categories (id int primary key, name text);
  create table products (id int primary key, name text, category_id int references categories);
  create table tags (id int primary key, name text);
  create table product_tags (product_id int references products, tag_id int references tags, primary key (product_id, tag_id));
  create table notes (id serial primary key, body text);
  create view names as select id, name from products;
  insert into categories values (1, 'tools');
  insert into products values (1, 'saw', 1), (2, 'axe', 1);
  insert into tags values (1, 'sharp');`;

export const CACHE = { products: 60, categories: 60, tags: 60, names: 60 };
export const SAW = '/rest/v1/products?select=name&id=eq.1';

export async function read(agent: Agent, path: string, headers: Record<string, string> = {}) {
  const response = await agent.get(path).set(headers).expect(200);
  return { cache: response.headers['x-cache'], rows: response.body as unknown[] };
}

/** Leaves the answer in the cache, and gives its rows. */
export async function warm(agent: Agent, path: string, headers?: Record<string, string>) {
  await read(agent, path, headers);
  const { cache, rows } = await read(agent, path, headers);
  expect(cache).toBe('HIT');
  return rows;
}

export const rename = (agent: Agent, name: string) => agent.patch('/rest/v1/products?id=eq.1').send({ name });
