comment on schema :schema is E'Shop\n\nSells <b>things</b>.';

create type status as enum ('new', 'paid');

create table customers (
  id bigint generated always as identity primary key,
  name varchar(80) not null,
  secret_score int,
  unique (name, secret_score)
);
create index customers_by_name on customers (name);
create index customers_best on customers (name) where secret_score > 5;
comment on table customers is '<img src=x onerror="document.title=1"> **People** [link](/elsewhere)';
comment on column customers.name is '<i>Full</i> name';

create table secret_ledger (id serial primary key);

create table orders (
  id serial primary key,
  customer_id bigint references customers,
  entry int default nextval('secret_ledger_id_seq'),
  status status not null default 'new',
  tags text[],
  total numeric(10, 2) not null,
  doubled numeric generated always as (total * 2) stored
);
alter table orders add constraint orders_secret_fk foreign key (entry) references secret_ledger;

create view order_totals as select status, sum(total) from orders group by status;
create table feedback (note text not null);

create function add(a int, b int default 1) returns int language sql immutable as 'select a + b';
create function add(word text) returns text language sql immutable as 'select word || word';
create function latest_entries() returns setof secret_ledger language sql stable security definer
  as 'select * from secret_ledger';
create function touch() returns void language sql as '';
create function secret_sum() returns int language sql stable as 'select 1';
comment on function add(int, int) is E'Adds\n\nTwo numbers.';

grant select (id, name) on customers to anon, authenticated;
grant select, insert on orders to anon, authenticated;
grant insert on feedback to authenticated;
grant execute on function add(int, int), latest_entries(), touch() to anon, authenticated;

insert into customers (name, secret_score) values ('Ada', 9), ('Grace', 3);
