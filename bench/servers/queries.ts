/** What the floor and Express run. */
export const QUERIES = {
  row: 'select * from orders where id = $1',
  list: 'select * from orders where customer_id = $1 and total >= $2 order by created_at desc limit 100',
  embeds: `
    select id, status, total, row_to_json(c) as customers,
           (select coalesce(json_agg(i), '[]') from (select product, quantity from items where order_id = o.id) i) as items
    from orders o left join lateral (select name, email from customers where id = o.customer_id) c on true
    where customer_id = $1 order by created_at desc limit 20`,
  insert: 'insert into events (org_id, kind, amount) values ($1, $2, $3) returning *',
};

export interface NewEvent {
  readonly org_id: number;
  readonly kind: string;
  readonly amount: number;
}
