export const SCHEMA = String.raw`
  create type mood as enum ('calm', 'it''s "odd"');
  create table customer (id int primary key, name text not null, email text, mood mood);
  insert into customer values (1, 'Ann', 'ann@example.com', 'calm');
  create table orders (
    id int generated always as identity primary key, customer_id int not null references customer,
    total numeric not null, status text not null default 'active', created_at timestamptz not null default now(), spot real[]);
  insert into orders (customer_id, total, spot) select 1, n, array[n, 0] from generate_series(1, 5) n;
  create table todos (id text primary key default '123', title text not null, status text);
  create view totals as select customer_id, sum(total) from orders group by 1;
  create function twice(n int) returns int immutable language sql as 'select n * 2';
  create function twice(word text) returns text immutable language sql as 'select word || word';
  create function orders_over(floor numeric default 0) returns setof orders stable language sql
    as 'select * from orders where total > floor';
  create function latest(customer) returns setof orders rows 1 stable language sql
    as 'select * from orders where customer_id = $1.id order by id desc limit 1';
  create function whoami() returns text stable language sql as $$ select auth.jwt() ->> 'sub' $$;
  create table "a""; b/?" ("*/ x\" int, U&"line\2028break" text, "__proto__" boolean, "new" int not null);
  comment on table todos is E'*/ not code /*\n/ @ts-expect-error\u2028/';
  grant select on customer, orders to anon;
  grant select, insert, update, delete on todos to authenticated;
  grant execute on function whoami to authenticated;`;
