export const EXAMPLES = `
  create table categories (id int primary key, name text, active bool);
  create table products (id serial primary key, name text, price numeric, description text, metadata jsonb, tags text[],
    status text, category text, category_id int references categories, featured bool, a int, span int4range,
    deleted_at timestamptz, created_at timestamptz default '2026-01-01Z', updated_at timestamptz);
  create table reviews (id int primary key, product_id int references products on delete cascade, rating int,
    comment text, created_at date);
  insert into categories values (1, 'Phones', true);
  insert into products (id, name, price, description, metadata, tags, status, category, category_id, featured, a, span) values
    (123, 'Big phone', 300, 'A flagship phone', '{"theme": {"color": "red"}, "status": "active"}', '{featured,new}',
      'active', 'electronics', 1, false, 50, '[1,5)'),
    (124, 'test lamp', 5, 'A lamp', '{}', '{}', 'discontinued', 'phones', null, true, 200, '[5,9)'),
    (125, 'Desk', 200, null, null, null, 'active', 'home', null, null, null, null);
  insert into reviews values (1, 123, 4, 'Good', '2026-01-01'), (2, 123, 5, 'Great', '2026-01-02');
  create table inventory (product_id int unique, quantity int, updated_at date);
  insert into inventory values (1, 5, '2026-01-01');
  create table users (id int primary key, name text, email text, status text, profile jsonb, settings jsonb);
  insert into users values (1, 'Jo', 'jo@example.com', 'active', null, '{"theme": "dark", "notifications": {"email": true}}'),
    (123, 'Al', 'al@example.com', 'away', '{"age": 3}', '{"theme": "light"}');
  create table authors (id int primary key, name text, avatar text);
  create table posts (id int primary key, title text, author_id int references authors, published bool, featured bool, views int);
  insert into authors values (1, 'Bo', 'bo.png');
  insert into posts values (1, 'Hit', 1, true, false, 2000), (2, 'Orphan', null, true, true, 1), (3, 'Dull', 1, true, false, 1);
  create table addresses (id int primary key, street text, city text);
  create table orders (id int primary key, category text, amount int, status text, paid bool,
    billing_address_id int references addresses, shipping_address_id int references addresses);
  insert into addresses values (1, 'High St', 'Hull'), (2, 'Low St', 'Leeds');
  insert into orders values (1, 'a', 10, 'pending', true, 1, 2), (2, 'a', 20, 'pending', false, null, null),
    (3, 'b', 5, 'done', true, null, null);
  create table directors (id int primary key, first_name text, last_name text);
  create table films (id int primary key, title text, year int, director_id int references directors);
  create table actors (id int primary key, first_name text, name text, age int, active bool);
  create table roles (film_id int references films, actor_id int references actors, character text, primary key (film_id, actor_id));
  create table nominations (id int primary key, film_id int references films);
  insert into directors values (1, 'John', 'Ash'), (2, 'Mae', 'Zed');
  insert into films values (1, 'Dawn', 1990, 1), (2, 'Dusk', 1995, 2);
  insert into actors values (1, 'Jehanne', 'Jehanne D', 30, true);
  insert into roles values (1, 1, 'Maid'), (2, 1, 'Queen');
  insert into nominations values (1, 2);
  create table teams (id int primary key, name text);
  create table competitions (id int primary key, team_id int references teams, name text, year int);
  insert into teams values (1, 'Reds');
  insert into competitions values (1, 1, 'New cup', 2024), (2, 1, 'Old cup', 1999);
  create function calculate_discount(product_id int, discount_percent numeric default 0)
    returns table (final_price int, tax_amount int, status text) language sql as
    $$ select price * (100 - discount_percent) / 100, 7, 'success' from products where id = product_id $$;
  create function echo(text) returns text immutable language sql as 'select $1';
  create function size(bytea) returns int immutable language sql as 'select length($1)';
  create function same(n numeric) returns numeric immutable language sql as 'select n';
  create function setting(name text) returns text stable language sql as 'select current_setting(name, true)';
  grant select on categories to anon;`;
