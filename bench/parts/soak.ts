import { setTimeout as sleep } from 'node:timers/promises';
import { figure, measures, type Section, under } from '../report/markdown';
import { type Call, requestBytes } from '../rig/http';
import { load } from '../rig/load';
import type { Rig } from '../rig/rig';
import { metric } from '../rig/rowgate';
import { during, median, repeat, scattered, times } from '../rig/stats';
import { family, megabytes } from '../rig/usage';
import { CUSTOMERS, orgOf, type Shop } from '../shop/shop';

const PERIODS = 10;
const SAMPLES_A_PERIOD = 15;
const NOISE_PERCENT = 5;
const FIELDS = ['status', 'total', 'note', 'created_at', 'customers(name)', 'items(product,quantity)'];
const FILTERS = ['total=gte.10', 'status=in.(new,paid)', 'or=(total.lt.400,note.is.null)', 'note=like.*a*'];

const GAUGES = ['RSS', 'Heap', 'PostgreSQL'] as const;
type Sample = Record<(typeof GAUGES)[number], number>;

/** The alias makes every shape a new one, for Rowgate's plan cache and for PostgreSQL's prepared statements. */
function novelCall(shop: Shop, index: number): Call {
  const customer = scattered(index, CUSTOMERS);
  const select = [`id${index}:id`, ...FIELDS.filter((_, bit) => (index >> bit) & 1)].join(',');
  const filters = FILTERS.filter((_, bit) => (index >> (bit + FIELDS.length)) & 1);
  const query = [`select=${select}`, `customer_id=eq.${customer}`, ...filters, 'order=created_at.desc', 'limit=5'];
  return { path: `/rest/v1/orders?${query.join('&')}`, headers: shop.headers(orgOf(customer)) };
}

/** The heap rises and falls between collections, so its lowest reading is what shows a leak. */
function level(samples: readonly Sample[], gauge: keyof Sample): number {
  const values = samples.map((sample) => sample[gauge]);
  return gauge === 'Heap' ? Math.min(...values) : median(values);
}

export async function soak({ options: { soakSeconds }, postgres, shop, rowgate }: Rig): Promise<Section> {
  const server = await rowgate({ label: 'soak' });
  const began = performance.now();
  const count = PERIODS * SAMPLES_A_PERIOD;
  const sampling = repeat(count, async (index): Promise<Sample> => {
    await sleep(Math.max(0, began + ((index + 1) * soakSeconds * 1000) / count - performance.now()), null, {
      ref: false,
    });
    return {
      RSS: megabytes([server.pid], 'VmRSS'),
      Heap: (await metric(server, 'process_heap_used_bytes')) / 1e6,
      PostgreSQL: megabytes(family(postgres.pid), 'RssAnon'),
    };
  });
  let shapes = 0;
  const [samples] = await during(sampling, (busy) =>
    load(server.port, () => requestBytes(novelCall(shop, shapes++)), busy),
  );

  const course = times(PERIODS, (period) => {
    const within = samples.slice(period * SAMPLES_A_PERIOD, (period + 1) * SAMPLES_A_PERIOD);
    return [figure(((period + 1) * soakSeconds) / PERIODS), ...GAUGES.map((gauge) => figure(level(within, gauge)))];
  });
  const [middle, last] = [samples.slice(count / 3, -count / 3), samples.slice(-count / 3)];
  const growth = GAUGES.map((gauge) => {
    const percent = (level(last, gauge) / level(middle, gauge) - 1) * 100;
    return [`${gauge} growth, %`, figure(percent, 1), under(percent, NOISE_PERCENT)];
  });
  return {
    title: `A soak of ${soakSeconds} s`,
    tables: [
      [['Until second', ...GAUGES.map((gauge) => `${gauge} MB`)], ...course],
      measures(['Requests, each of a new shape', figure(shapes)], ...growth),
    ],
    note: `Growth is from the middle third to the last; the first fills the caches. The heap is its lowest reading in a
period. PostgreSQL is the private memory of all its processes.`,
  };
}
