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
  create function shout(customer) returns text stable language sql as 'select upper($1.name)';
  grant select on customer, orders to anon;
  grant select, insert, update, delete on todos to authenticated;
  grant execute on function whoami to authenticated;`;

/** What an application that comes from Supabase has. */
export const MOVED_SCHEMA = `
  create type plan as enum ('free', 'paid');
  create type unused as enum ('a', 'b');
  create type "__proto__" as enum ('odd');
  create type spot as (lat float8, plans plan[]);
  create type address as (street text, spot spot);
  create type spare as (n int);
  create table people (
    id int generated always as identity primary key, name text not null, home address, past address[],
    initial text generated always as (left(name, 1)) stored);
  create table pets (id int primary key, owner int references people);
  create function label(people) returns text stable language sql as 'select upper($1.name)';
  create function label(pets) returns text stable language sql as 'select $1.id::text';
  create function size(person people) returns int stable language sql as 'select length(person.name)';
  create function legs(pets) returns int stable language sql as 'select 4';
  create view legged as select id, legs(pets) from pets;
  create view named as select id, name, initial, upper(name) as loud from people;
  create view routed as select id, upper(name) as loud, name from people;
  create function skip() returns trigger language plpgsql as 'begin return new; end';
  create trigger skip instead of insert on routed for each row execute function skip();
  create function halve(int) returns int immutable language sql as 'select $1 / 2';
  create function echo(text) returns text immutable language sql as 'select $1';
  create function either(int) returns int immutable language sql as 'select 1';
  create function either(date) returns int immutable language sql as 'select 2';`;

/** Two further schemas of the project with this main schema, of which only `private` is to be listed. */
export const furtherSchemas = (main: string, owner: string, service: string) => `
  create schema "${main}$private" authorization "${owner}";
  create schema "${main}$unlisted" authorization "${owner}";
  grant usage on schema "${main}$private" to "${service}";
  create type "${main}$private".level as enum ('low', 'high');
  create type "${main}$private".note as (body text);
  create type "${main}$unlisted".tone as enum ('warm');
  create type "${main}$unlisted".paint as (tone "${main}$unlisted".tone);
  create table "${main}$unlisted".vault (combination text);
  create table "${main}$private".teams (id int primary key);
  create table "${main}$private".members (
    team int not null references "${main}$private".teams, level "${main}$private".level default 'low',
    paint "${main}$unlisted".paint, copy "${main}$unlisted".vault);
  grant all on all tables in schema "${main}$private" to "${service}";`;
