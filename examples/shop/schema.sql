create table orders (
  id bigint generated always as identity primary key,
  customer text default auth.jwt() ->> 'sub',
  reference text not null,
  total numeric not null,
  card text,
  archived boolean not null default false
);

create table notes (order_id bigint not null references orders, text text not null);

alter table orders enable row level security;
alter table notes enable row level security;
create policy own on orders to authenticated using (customer = (select auth.jwt() ->> 'sub'));
create policy own on notes to authenticated using (exists (select from orders where id = order_id));
grant select, insert on orders, notes to authenticated;

create table ledger (id bigint generated always as identity primary key, entry text);

insert into orders (reference, total, card, archived)
values ('A-1', 19.90, '4000111122223333', false), ('A-2', 5, null, true);
