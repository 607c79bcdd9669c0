import { setImmediate as tick } from 'node:timers/promises';
import { ForbiddenException, Injectable } from '@nestjs/common';
import {
  type ChangesetContext,
  type HookContext,
  InvalidFields,
  Resource,
  type ResourceHooks,
  type Row,
} from '../../../src';

export const SCHEMA = `
  create table customers (id int primary key, name text);
  create table orders (
    id bigint primary key, customer_id int references customers, shop text not null,
    total numeric, note text, private boolean default false, status text default 'new'
  );
  create table items (id int primary key, order_id bigint references orders, name text, embedding real[]);
  create table plain (id int primary key, data json);
  create table undeclared (id int primary key, customer_id int references customers);
  create function all_orders() returns setof orders language sql stable as 'select * from orders';
  create function secret() returns int language sql stable as 'select 1';
  insert into customers values (1, 'Ada'), (2, 'Bo');
  insert into orders values (1, 1, 'a', 1.50, 'open', false), (2, 1, 'a', 9007199254740993, 'hush', true),
    (3, 2, 'b', 3, 'theirs', false);
  insert into items values (1, 2, 'LAMP', '{1,0}'), (2, 3, 'DESK', '{0,1}'), (3, null, 'LOOSE', '{1,1}');
  insert into plain values (1, '{ "a" : 1, "a" : 2 }');
`;

@Injectable()
export class Shops {
  async of({ request }: HookContext) {
    await tick();
    const shop = request.headers['x-shop'];
    if (shop === 'closed') throw new ForbiddenException('This shop is closed');
    return shop;
  }
}

@Resource('orders', { params: ['about'] })
export class Orders implements ResourceHooks {
  constructor(private readonly shops: Shops) {}

  async scope(context: HookContext) {
    return { shop: { $eq: await this.shops.of(context) } };
  }

  handleParam(_name: string, value: string) {
    return { note: { $ilike: `%${value}%` } };
  }

  async changeset(row: Row, context: ChangesetContext) {
    if (Number(row.total) < 0) throw new InvalidFields({ total: 'must not be negative' });
    if (context.operation === 'update') return row;
    return { ...row, shop: await this.shops.of(context), ...(Number(row.total) === 0 && { status: 'free' }) };
  }

  afterLoad(row: Row) {
    if (row.note === 'explode') throw new Error('A bug in the hook');
    return { ...row, note: row.private ? '***' : row.note, label: `#${String(row.id)}` };
  }
}

@Resource('items')
export class Items implements ResourceHooks {
  changeset(row: Row) {
    if (row.name === '') throw new InvalidFields({ name: ['is empty'] });
    return typeof row.name === 'string' ? { ...row, name: row.name.toUpperCase() } : row;
  }
}

@Resource('customers')
class Customers {}

@Resource('plain')
class Plain {}

@Resource('all_orders')
class AllOrders {}

export const PROVIDERS = [Shops, Orders, Items, Customers, Plain, AllOrders];
