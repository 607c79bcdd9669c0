import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterReads, afterWork } from '@platform/concurrency/turn';

test('all the work of a turn, its promises too, comes before any write', async () => {
  const order: string[] = [];
  const request = async (name: string) => {
    order.push(`start ${name}`);
    await Promise.resolve();
    order.push(`plan ${name}`);
    afterWork(() => order.push(`write ${name}`));
  };
  for (const name of ['a', 'b']) afterReads(() => void request(name));
  expect(order).toEqual([]);
  await nextTurn();
  expect(order).toEqual(['start a', 'start b', 'plan a', 'plan b', 'write a', 'write b']);
});

test.each([
  ['work', 'work', afterReads, afterReads],
  ['work', 'a write', afterReads, afterWork],
  ['a write', 'work', afterWork, afterReads],
  ['a write', 'a write', afterWork, afterWork],
])('%s may add %s, which runs with nothing else to prompt it', async (_first, _second, outer, inner) => {
  await expect(new Promise((resolve) => outer(() => inner(() => resolve('ran'))))).resolves.toBe('ran');
});

test('each job runs in the context that added it', async () => {
  const storage = new AsyncLocalStorage<string>();
  const seen: unknown[] = [];
  for (const step of [afterReads, afterWork]) {
    for (const user of ['ann', 'bob']) storage.run(user, step, () => seen.push(storage.getStore()));
  }
  await nextTurn();
  expect(seen).toEqual(['ann', 'bob', 'ann', 'bob']);
});
