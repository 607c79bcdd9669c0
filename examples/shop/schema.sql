create table orders (
  id bigint generated always as identity primary key,
  reference text not null,
  total numeric not null,
  card text,
  archived boolean not null default false
);

create table ledger (id bigint generated always as identity primary key, entry text);

insert into orders (reference, total, card, archived)
values ('A-1', 19.90, '4000111122223333', false), ('A-2', 5, null, true);
