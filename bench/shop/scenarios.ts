import { type Call, cycle, type Requests } from '../rig/http';
import { scattered, times } from '../rig/stats';
import { CUSTOMERS, ORDERS, orgOf, type Shop } from './shop';

const DISTINCT_CALLS = 2000;

/** The same request, as each kind of server spells it. */
interface Spellings {
  readonly org: number;
  readonly postgrest: Call;
  readonly handWritten: Call;
  readonly platformatic?: Call;
}

export type Dialect = Exclude<keyof Spellings, 'org'>;
export type Peer = 'earlier' | 'floor' | 'express' | 'platformatic' | 'postgrest';

export interface Scenario {
  readonly name: string;
  readonly title: string;
  readonly rows: number;
  readonly writes?: true;
  /** The least that Rowgate's throughput should be, as a ratio to each peer's. */
  readonly targets: Partial<Record<Peer, number>>;
  readonly spell: (index: number) => Spellings;
}

export const ONE_ROW: Scenario = {
  name: 'row',
  title: 'One row by key',
  rows: 1,
  targets: { floor: 0.65, express: 1.3, platformatic: 1 },
  spell(index) {
    const id = scattered(index, ORDERS);
    const direct = { path: `/orders/${id}` };
    return { org: orgOf(id), postgrest: { path: `/orders?id=eq.${id}` }, handWritten: direct, platformatic: direct };
  },
};

const LIST: Scenario = {
  name: 'list',
  title: '100 rows, filtered and sorted',
  rows: 100,
  targets: { floor: 0.9, express: 1.1, platformatic: 1.1 },
  spell(index) {
    const [customer, least] = [scattered(index, CUSTOMERS), scattered(index, 97)];
    return {
      org: orgOf(customer),
      postgrest: { path: `/orders?customer_id=eq.${customer}&total=gte.${least}&order=created_at.desc&limit=100` },
      handWritten: { path: `/customers/${customer}/orders/${least}` },
      platformatic: {
        path: `/orders?where.customerId.eq=${customer}&where.total.gte=${least}&orderby.createdAt=desc&limit=100`,
      },
    };
  },
};

const EMBEDS: Scenario = {
  name: 'embeds',
  title: '20 parents with two embeds',
  rows: 20,
  targets: { floor: 0.9, express: 1.3 },
  spell(index) {
    const customer = scattered(index, CUSTOMERS);
    const select = 'id,status,total,customers(name,email),items(product,quantity)';
    return {
      org: orgOf(customer),
      postgrest: { path: `/orders?select=${select}&customer_id=eq.${customer}&order=created_at.desc&limit=20` },
      handWritten: { path: `/customers/${customer}/recent` },
    };
  },
};

const INSERT: Scenario = {
  name: 'insert',
  title: 'Insert one row',
  rows: 1,
  writes: true,
  targets: { floor: 0.7, express: 1.1, platformatic: 1 },
  spell(index) {
    const org = orgOf(index);
    const values = { kind: `kind ${index}`, amount: index };
    const handWritten = { path: '/events', body: JSON.stringify({ org_id: org, ...values }) };
    return {
      org,
      handWritten,
      postgrest: { ...handWritten, headers: { Prefer: 'return=representation' } },
      platformatic: { path: '/events', body: JSON.stringify({ orgId: org, ...values }) },
    };
  },
};

export const SCENARIOS = [ONE_ROW, LIST, EMBEDS, INSERT];

export interface Interface {
  readonly dialect: Dialect;
  readonly prefix?: string;
  /** It is sent a key and a token, and row security applies. */
  readonly secured?: true;
}

export const ROWGATE: Interface = { dialect: 'postgrest', prefix: '/rest/v1', secured: true };

/** Empty when the dialect cannot express the scenario. */
export function callsFor(shop: Shop, scenario: Scenario, { dialect, prefix = '', secured }: Interface): Call[] {
  return times(DISTINCT_CALLS, scenario.spell).flatMap(({ org, [dialect]: call }) =>
    call ? { ...call, path: prefix + call.path, headers: { ...call.headers, ...(secured && shop.headers(org)) } } : [],
  );
}

export const rowgateRequests = (shop: Shop, scenario = ONE_ROW): Requests => cycle(callsFor(shop, scenario, ROWGATE));
