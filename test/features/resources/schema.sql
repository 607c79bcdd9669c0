create table pages (id serial primary key, title varchar(255) not null, body text not null default '', counter int);
insert into pages (title, body, counter) select 'Page ' || chr(91 - n), 'Body ' || n, n * 2 from generate_series(1, 18) n;
create table movies (movie_id int primary key, title text not null);
insert into movies select n, case n when 1 then 'Terminator' else 'Movie ' || n end from generate_series(1, 20) n;
create table quotes (id serial primary key, quote text not null, movie_id int not null references movies);
insert into quotes (quote, movie_id) values ('I''ll be back', 1), ('Hasta la vista', 1), ('Other', 2);
create table users (id int primary key, username text not null, boss_id int references users);
insert into users values (1, 'ann', null), (2, 'bob', 1);
create table editors (page_id int references pages, user_id int references users, role text not null, primary key (page_id, user_id));
insert into editors values (2, 2, 'author');
create table letters (id int primary key, sender_id int references users, reader_id int references users);
insert into letters values (1, 1, 2);

create table operators (id int primary key, name text);
insert into operators values (1, 'Blue'), (2, 'Red');
create table orders (
  id serial primary key, order_number text unique, user_id int references users, operator_id int references operators,
  status text not null default 'new', total numeric, name text, notes text, tags text[], created_at date
);
insert into orders (user_id, operator_id, status, total, name, notes, tags, created_at) values
  (1, 1, 'paid', 50, 'Fast ferry', null, '{premium,sea}', '2025-01-03'),
  (1, 1, 'paid', 150, 'Ferry, slow', 'late', '{sea}', '2025-01-02'),
  (2, 2, 'shipped', 200, 'Bus', null, null, '2025-01-01'),
  (2, 2, 'cancelled', 400, 'Train', 'void', '{}', '2025-01-04');
create table bookings (id int primary key, user_id int references users, status text);
insert into bookings values (1, 1, 'confirmed'), (2, 1, 'open'), (3, 2, 'confirmed');
create table products (id int primary key, name text, "desc" text, secret text);
insert into products values (1, 'ferry', 'to bali', null), (2, 'ferry', 'to java', 'bali'), (3, 'bus', null, 'ferry');
grant select (id, name, "desc") on products to anon;

create table words (id text primary key, sort int, "limit" int, fields text, big int8);
insert into words values ('a,b/c', 3, 7, 'id', 9007199254740993), ('aggregate', 1, 8, 'x', null);
create table logs (line text);
grant insert on logs to authenticated;
create table folders (id int primary key, owner text);
create table files (id serial primary key, folder_id int references folders);
insert into folders values (1, 'ann'), (2, 'bob');
insert into files (folder_id) values (1), (2);
alter table folders enable row level security;
create policy own on folders using (owner = auth.jwt() ->> 'sub');
grant all on folders, files, files_id_seq to authenticated;

create function search_orders(tenant_id text, "limit" int default 1) returns table (tenant text, n int)
  language sql stable as $$ select tenant_id, "limit" $$;
create function rebuild_index(name text default 'all', fully bool default false) returns text
  language sql as $$ select name || ':' || fully $$;
