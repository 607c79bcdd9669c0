/** The user whose token is printed at start. */
export const DEMO_USER = { sub: '00000000-0000-4000-8000-000000000001', email: 'alice@example.com' };

export const DEMO_ROWS = `
insert into users (id, name, email, role, status, age, score, active, verified, deleted_at) values
  ('${DEMO_USER.sub}', 'Alice Moreau', '${DEMO_USER.email}', 'admin', 'active', 34, 120, true, true, null),
  ('00000000-0000-4000-8000-000000000002', 'Bob Goldsmith', 'bob@example.com', 'editor', 'active', 41, 87, true, true, null),
  ('00000000-0000-4000-8000-000000000003', 'Chiara Núñez', 'chiara@example.org', 'moderator', 'review', 28, 100, true, false, null),
  ('00000000-0000-4000-8000-000000000004', 'Dev Patel', 'dev@example.com', 'member', 'pending', 17, 12, true, false, null),
  ('00000000-0000-4000-8000-000000000005', 'Eun-ji Park', 'eunji@example.net', 'member', 'active', 23, 64, true, true, null),
  ('00000000-0000-4000-8000-000000000006', 'Finn O''Brien', 'finn@example.org', 'member', 'left', null, 5, false, true, now());

insert into customers (name, email, city) values
  ('Harbour Café', 'harbour@example.com', 'Lisbon'),
  ('Night Owl Books', 'owl@example.org', 'Edinburgh'),
  ('Blacksmith Bakery', 'bakery@example.com', 'Portland'),
  ('喫茶 さくら', 'sakura@example.net', 'Kyoto'),
  ('Summit Hostel', 'summit@example.com', 'Cusco'),
  ('Studio Zürich', 'studio@example.org', 'Zürich'),
  ('Corner Deli', 'deli@example.com', null);

insert into products (name, category, price, quantity, details, embedding) values
  ('Espresso beans', 'coffee', 14.50, 120, '{"origin": "Brazil", "grams": 500}', '{1, 0, 0.1}'),
  ('Filter roast', 'coffee', 12.90, 80, '{"origin": "Ethiopia", "grams": 250}', '{0.9, 0.2, 0}'),
  ('Instant sachets', 'sale', 4.75, 300, '{"origin": "Colombia", "count": 10}', '{0.7, 0, 0.7}'),
  ('Sencha', 'tea', 9.80, 45, '{"origin": "Japan", "grams": 100}', '{0, 1, 0}'),
  ('Masala chai', 'tea', 7.20, 4, '{"origin": "India", "grams": 150}', '{0.2, 0.9, 0.1}'),
  ('Hand grinder', 'gear', 64.00, 12, '{"material": "steel"}', '{0.8, 0, 0.5}'),
  ('Gooseneck kettle', 'gear', 48.00, 3, '{"material": "steel", "litres": 0.9}', '{0.6, 0.6, 0}'),
  ('Cast-iron teapot', 'sale', 29.99, 7, '{"material": "iron", "litres": 0.8}', '{0, 0.9, 0.05}'),
  ('Travel mug', 'gear', 19.00, 60, '{"material": "steel", "litres": 0.35}', '{0.4, 0.4, 0.9}'),
  ('Camping stove', 'gear', 55.00, 0, '{"material": "aluminium"}', '{0.1, 0.1, 1}');

insert into tags (name) values ('organic'), ('gift'), ('outdoors'), ('bestseller');
insert into product_tags values
  (1, 1), (1, 4), (2, 1), (3, 3), (4, 1), (4, 2), (5, 4), (6, 2), (6, 3), (7, 4), (8, 2), (9, 2), (9, 3), (10, 3);

insert into orders (customer_id, user_id, product_id, status, amount, total, created_at)
select 1 + n % 7, ('00000000-0000-4000-8000-00000000000' || 1 + n % 3)::uuid, products.id,
       (array['active', 'pending', 'shipped', 'shipped'])[1 + n % 4], price, price, now() - n * interval '17 hours'
from generate_series(1, 60) n join products on products.id = 1 + n * 3 % 10
order by n;

insert into order_items (order_id, product_id, quantity, price)
select orders.id, products.id, 1 + (orders.id + extra) % 4, price
from orders, generate_series(1, 1 + orders.id % 3) extra, products
where products.id = 1 + (orders.product_id + extra * 2) % 10
order by orders.id, extra;

update orders set total = amount + (select sum(quantity * price) from order_items where order_id = orders.id);

insert into todos (user_id, title, status, created_at, deleted_at)
select case n % 9 when 0 then '${DEMO_USER.sub}'::uuid when 1 then '00000000-0000-4000-8000-000000000002' end,
       (array['Restock', 'Photograph', 'Reprice', 'Review the supplier of', 'Write about', 'Count', 'Promote'])[1 + n % 7]
         || ' the ' || lower(products.name),
       (array['active', 'pending', 'review', 'completed', 'archived'])[1 + n / 3 % 5],
       now() - n * interval '5 hours',
       case when n % 16 = 0 then now() - n * interval '1 hour' end
from generate_series(1, 150) n join products on products.id = 1 + n % 10
order by n;
`;
