import { Pool, type PoolConfig } from 'pg';
import { parseDatabaseUrl } from '@platform/config/database-url';
import { BatchedTransaction, type TransactionFrame } from '@platform/database/batched-transaction';
import { DatabaseClient } from '@platform/database/database-client';
import { eventually } from '../support';

const FRAME: TransactionFrame = {
  opening: [{ text: 'begin' }],
  closing: [{ text: 'commit' }],
  named: false,
  commitsWrites: false,
  statementTimeoutMs: Infinity,
};

let pool: Pool;
const open = (options: PoolConfig = {}) =>
  (pool = new Pool({
    ...parseDatabaseUrl(process.env.TEST_DATABASE_URL!),
    Client: DatabaseClient,
    max: 1,
    ...options,
  }));
afterEach(() => pool.end());

const backend = (then?: (transaction: BatchedTransaction) => void) =>
  BatchedTransaction.run(pool, FRAME, async (transaction) => {
    const [rows] = await transaction.finish([{ text: 'select pg_backend_pid()' }]);
    then?.(transaction);
    return rows![0]![0];
  });

test('transactions that follow one another share a loan, which ends with the last', async () => {
  let loans = 0;
  open().on('acquire', () => loans++);
  for (let count = 0; count < 10; count++) await backend();
  expect(loans).toBe(1);
  await eventually(() => expect(pool.idleCount).toBe(1));
});

test('whoever waits at the pool itself goes next', async () => {
  open();
  const order: string[] = [];
  await backend(() => void pool.query('select').then(() => order.push('waiting')));
  await backend(() => order.push('later'));
  expect(order).toEqual(['waiting', 'later']);
});

test('a connection that was ended serves nobody else', async () => {
  open();
  const first = await backend(({ client }) => void (client as unknown as DatabaseClient).end());
  expect(await backend()).not.toBe(first);
});

test('a connection that is never idle still reaches the end of its life', async () => {
  open({ maxLifetimeSeconds: 0.05 });
  const backends = new Set();
  for (let count = 0; count < 20_000 && backends.size < 2; count++) backends.add(await backend());
  expect(backends.size).toBe(2);
});
