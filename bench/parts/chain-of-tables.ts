import { times } from '../rig/stats';

/** Tables t0, t1 and so on, each with one row and a foreign key to the one before. */
export function chainOfTables(count: number): string {
  const table = (n: number): string => `
    create table t${n} (id int primary key, parent_id int references t${Math.max(n - 1, 0)}, name varchar(80) not null,
                        amount numeric(12, 2), active boolean, created_at timestamptz);
    insert into t${n} values (1, 1, 'first', 9.99, true, now());`;
  return times(count, table).join('');
}
