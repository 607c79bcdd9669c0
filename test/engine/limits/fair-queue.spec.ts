import fc from 'fast-check';
import { FairQueue, type QueueLimits } from '@engine/limits/queue/fair-queue';
import { QueueStats } from '@engine/limits/queue/queue-stats';

const queueOf = (limits: Partial<QueueLimits>, stats = new QueueStats()) =>
  new FairQueue({ total: 1, reserved: 0, perOwner: 1, depth: 100, waitMs: 0, shared: true, ...limits }, stats);
const nothing = () => Promise.resolve('served');

test('a job with room starts before the call returns', async () => {
  const job = jest.fn(nothing);
  const held = queueOf({}).hold('a', job);
  expect(job).toHaveBeenCalledTimes(1);
  await held;
});

test('waiting projects take turns, however many requests one has queued', async () => {
  const queue = queueOf({});
  const served: string[] = [];
  await Promise.all('aaaabbc'.split('').map((key) => queue.hold(key, () => Promise.resolve(served.push(key)))));
  expect(served.join('')).toBe('aabcaba');
});

test.each([
  ['behind others', 'b', {}, 'PGRST003'],
  ["behind the project's own jobs", 'a', {}, 'RG603'],
  ['in a single database', 'a', { shared: false }, 'PGRST003'],
])('a long wait %s is refused, and costs no place', async (_, key, limits, code) => {
  const queue = queueOf({ waitMs: 10, ...limits });
  await queue.hold('a', () => expect(queue.hold(key, nothing)).rejects.toMatchObject({ code }));
  expect(await queue.hold(key, nothing)).toBe('served');
});

test('each wait has its whole limit, whenever it began', async () => {
  jest.useFakeTimers();
  try {
    const queue = queueOf({ waitMs: 100 });
    const refused: string[] = [];
    void queue.hold('a', () => new Promise(() => undefined));
    for (const key of ['b', 'c', 'b']) {
      queue.hold(key, nothing).catch(() => refused.push(`${key} at ${performance.now()}`));
      await jest.advanceTimersByTimeAsync(30);
    }
    await jest.advanceTimersByTimeAsync(100);
    expect(refused).toEqual(['b at 100', 'c at 130', 'b at 160']);
  } finally {
    jest.useRealTimers();
  }
});

test('in any order of arrivals, no cap is passed and every job runs', async () => {
  const jobs = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(6), fc.nat(6)), { maxLength: 40 });
  const ticks = async (count: number) => {
    for (let tick = 0; tick < count; tick++) await Promise.resolve();
  };
  const property = fc.asyncProperty(jobs, fc.integer({ min: 1, max: 5 }), async (list, total) => {
    const stats = new QueueStats();
    const queue = queueOf({ total, reserved: 1, perOwner: 3 }, stats);
    const running = { a: 0, b: 0, c: 0 };
    const run = async ([key, arrival, length]: (typeof list)[number]) => {
      await ticks(arrival);
      await queue.hold(key, async () => {
        expect(++running[key]).toBeLessThanOrEqual(Math.max(1, Math.min(3, total - 1)));
        expect(running.a + running.b + running.c).toBeLessThanOrEqual(total);
        await ticks(length);
        running[key]--;
      });
    };
    await Promise.all(list.map(run));
    expect(stats).toMatchObject({ running: 0, waiting: 0, refused: 0 });
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});
