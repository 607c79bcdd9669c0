import { randomBytes } from 'node:crypto';
import { type Postgres, valueOf } from '../rig/postgres';
import { createProject, policyOn, type Project, userHeaders } from '../rig/rowgate';
import type { Server } from '../rig/server';
import { times } from '../rig/stats';

export const CUSTOMERS = 100;
export const ORDERS = 20_000;
export const ORGS = 10;

/** Of a customer or an order, by its id. */
export const orgOf = (id: number): number => id % ORGS;

const TABLES = `
  create table customers (id int primary key, org_id int not null, name text not null, email text not null);
  create table orders (id int primary key, org_id int not null, customer_id int not null, status text not null,
                       total numeric(10, 2) not null, note text, created_at timestamptz not null);
  create table items (id int primary key, org_id int not null, order_id int not null, product text not null,
                      quantity int not null);
  create table events (id serial primary key, org_id int not null, kind text not null, amount int not null)
    with (autovacuum_enabled = off);
  grant usage on sequence events_id_seq to authenticated;

  insert into customers
    select n, n % ${ORGS}, 'Customer ' || n, 'customer' || n || '@example.com' from generate_series(1, ${CUSTOMERS}) n;
  insert into orders
    select n, n % ${ORGS}, (n - 1) % ${CUSTOMERS} + 1, (array['new', 'paid', 'shipped'])[n % 3 + 1],
           n * 7919 % 49999 / 100.0, md5(n::text), timestamptz '2025-01-01Z' + n * interval '1 minute'
    from generate_series(1, ${ORDERS}) n;
  insert into items
    select n * 3 + line, n % ${ORGS}, n, 'Product ' || (n + line) % 500, line + 1
    from generate_series(1, ${ORDERS}) n, generate_series(0, 2) line;

  create index on orders (customer_id, created_at);
  create index on items (order_id);
  alter table orders add foreign key (customer_id) references customers;
  alter table items add foreign key (order_id) references orders;
  ${['customers', 'orders', 'items', 'events'].map(policyOn).join('')}`;

/** The project whose tables every contender serves. */
export interface Shop extends Project {
  /** The database role of a signed-in user. */
  readonly role: string;
  /** A login that has no rights but may become that role. */
  readonly switchingUrl: string;
  /** A login to which no policy applies. */
  readonly plainUrl: string;
  readonly headers: (org: number) => Record<string, string>;
  readonly emptyEvents: () => Promise<unknown>;
}

export async function createShop(server: Server, { client, url }: Postgres): Promise<Shop> {
  const project = await createProject(server, 'shop', TABLES);
  const { schema } = project;
  const role = await valueOf(client, `select rolname from pg_roles where rolname ~ '^rg_shop_authenticated'`);
  const password = randomBytes(16).toString('hex');
  await client.query(`
    create role switching login noinherit password '${password}' in role ${role};
    create role plain login superuser password '${password}';
    alter role plain set search_path = ${schema}`);
  await client.query(`vacuum analyze ${schema}.customers, ${schema}.orders, ${schema}.items`);
  const login = (username: string): string => Object.assign(new URL(url), { username, password }).href;
  // PostgREST takes the role from the token. Rowgate ignores that claim.
  const users = times(ORGS, (org) => userHeaders(project, org, role));
  return {
    ...project,
    role,
    switchingUrl: login('switching'),
    plainUrl: login('plain'),
    headers: (org) => users[org] ?? {},
    emptyEvents: () => client.query(`truncate ${schema}.events restart identity`),
  };
}
