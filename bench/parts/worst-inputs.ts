import { gzipSync } from 'node:zlib';
import { times } from '../rig/stats';

const MIB = 1024 * 1024;
/** Just inside the default limit on a body. */
const FULL = 16 * MIB - 1024;
const WIDE = times(200, (index) => `c${index}`);

export const WORST_TABLES = `
  create table post as select id, repeat(md5(id::text), 128) as body, '{}'::jsonb as meta from generate_series(1, 1000) id;
  grant select on post to anon;
  create table wide (${WIDE.map((name) => `${name} int`).join()});
  create table narrow (id int, name text, city text, amount numeric);
  create table dated (id int, day date);
  create table parent (id serial primary key, note text);
  create table child (parent_id int references parent deferrable initially deferred, note text);
  insert into parent (note) values ('locked');`;

export interface Input {
  readonly path: string;
  readonly body?: string | Buffer;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface WorstCase {
  readonly title: string;
  /** Gives the request at a part of its full size. */
  readonly input: (part: number) => Input;
  /** A tenth of it is timed too. */
  readonly scales?: true;
  /** Sent with the service key, and otherwise by an anonymous caller. */
  readonly writes?: true;
  readonly clients?: number;
  readonly neverReads?: true;
  /** It runs in a free project, while the first parent is locked. */
  readonly meetsLock?: true;
  /** The right outcomes: a status, with the error's code where that matters. */
  readonly right: RegExp;
}

/** As many items as fit in that part of the largest body. */
function filled(part: number, item: (index: number) => string, separator = ','): string {
  const items: string[] = [];
  for (let size = 0; size < part * FULL;) {
    const next = item(items.length);
    items.push(next);
    size += next.length + separator.length;
  }
  return items.join(separator);
}

const aliases = (count: number): string[] => times(count, (index) => `a${index}`);
/** About 4 MB for each copy of the column. */
const wideRead = (copies: number): Input => ({ path: `post?select=${aliases(copies).join(':body,')}:body` });
const query = (body: string): Input => ({ path: '_query', body });
const csv = (table: string, body: string): Input => ({ path: table, body, headers: { 'Content-Type': 'text/csv' } });

function reads(count: number): Input {
  const read = { from: 'post', select: ['body', { again: { column: 'body' } }] };
  return { path: '_transaction', body: JSON.stringify({ operations: times(count, () => read) }) };
}

function paths(part: number): Input {
  const select = aliases(1500 * part).map((alias) => ({ [alias]: { column: 'meta', path: `$${'.a'.repeat(50)}` } }));
  return query(JSON.stringify({ from: 'post', select, limit: 1 }));
}

function nested(part: number): Input {
  const note = 'A few words, as an order or one of its lines would have.';
  const row = JSON.stringify({ note, child: times(3, () => ({ note })) });
  return query(`{"type":"insert","from":"parent","with":["child"],"values":[${filled(part, () => row)}]}`);
}

export const WORST_CASES: Readonly<Record<string, WorstCase>> = {
  'huge-answer': { title: 'A read of 570 MB', input: () => wideRead(140), right: /^413/ },
  'largest-answer': {
    title: '4 reads of 131 MB at once',
    input: () => wideRead(32),
    clients: 4,
    right: /^(200|429)/,
  },
  'huge-transaction': { title: 'A transaction of 100 reads of 8 MB', input: () => reads(100), right: /^413/ },
  'largest-transaction': { title: 'A transaction of 16 reads of 8 MB', input: () => reads(16), right: /^200/ },
  gzip: {
    title: '150 bodies at once that each open to 16 MiB',
    input: () => ({
      path: '_query',
      body: gzipSync('{"from":"post","select":["id"],"limit":1}'.padEnd(FULL)),
      headers: { 'Content-Encoding': 'gzip' },
    }),
    clients: 150,
    right: /^(200|429)/,
  },
  'never-read': {
    title: '30 clients that never read 20 MB',
    input: () => wideRead(5),
    clients: 30,
    neverReads: true,
    right: /^(closed|429)/,
  },
  'long-list': {
    title: 'A list of 16 MiB in a query',
    input: (part) => query(`{"from":"post","where":{"id":{"$in":[${filled(part, () => '1')}]}}}`),
    scales: true,
    right: /^400/,
  },
  'unknown-field': {
    title: 'An unknown field with 16 MiB of objects',
    input: (part) => query(`{"from":"post","other":[${filled(part, () => '{}')}]}`),
    scales: true,
    right: /^400/,
  },
  paths: { title: '1,500 paths of 50 steps', input: paths, scales: true, right: /^400/ },
  form: {
    title: 'An anonymous form of 16 MiB',
    input: (part) => ({
      path: 'post',
      body: filled(part, (index) => `k${index}=1`, '&'),
      headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    }),
    scales: true,
    right: /^403/,
  },
  keys: {
    title: 'An anonymous object with 16 MiB of keys',
    input: (part) => ({ path: 'post', body: `{${filled(part, (index) => `"k${index}":1`)}}` }),
    scales: true,
    right: /^403/,
  },
  'wide-csv': {
    title: 'A CSV of 200 columns and 41,000 rows',
    input: (part) =>
      csv('wide', `${WIDE.join()}\n${`${WIDE.map((_, index) => index % 10).join()}\n`.repeat(41_000 * part)}`),
    scales: true,
    writes: true,
    right: /^201/,
  },
  'narrow-csv': {
    title: 'A CSV of 4 columns and 16 MiB',
    input: (part) => {
      const row = (id: number): string => `${id},"Customer ${id}, of the second floor",Kingston upon Hull,${id}.25`;
      return csv('narrow', `id,name,city,amount\n${filled(part, row, '\n')}`);
    },
    scales: true,
    writes: true,
    right: /^201/,
  },
  dates: {
    title: '16 MiB of rows whose dates have the day first',
    input: (part) => {
      const row = (id: number): string =>
        `{"id":${id},"day":"${13 + (id % 15)}.${1 + (id % 12)}.${1900 + (id % 127)}"}`;
      return { path: 'dated', body: `[${filled(part, row)}]` };
    },
    scales: true,
    writes: true,
    right: /^201/,
  },
  nested: { title: 'A nested insert of 16 MiB', input: nested, scales: true, writes: true, right: /^201/ },
  commit: {
    title: '8 writes that wait at their commit',
    input: () => ({ path: 'child', body: '{"parent_id":1}' }),
    clients: 8,
    writes: true,
    meetsLock: true,
    right: /^500 57014/,
  },
};
