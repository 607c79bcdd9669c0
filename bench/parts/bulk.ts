import { strictEqual } from 'node:assert';
import { type Client, type Connection, Query } from 'pg';
import { serialize } from 'pg-protocol';
import { atLeast, figure, measures, range, type Section } from '../report/markdown';
import { bearer, cycle } from '../rig/http';
import { load } from '../rig/load';
import { connect, valueOf } from '../rig/postgres';
import { ratioOf } from '../rig/race';
import type { Rig } from '../rig/rig';
import { elapsedMs, median, times } from '../rig/stats';
import { orgOf } from '../shop/shop';

const ROWS = 100_000;
const TARGET = 'events (org_id, kind, amount)';
const STATEMENT = `insert into ${TARGET} select * from json_to_recordset($1) as r(org_id int, kind text, amount int)`;

function copy(client: Client, lines: Buffer): Promise<unknown> {
  const handleCopyInResponse = ({ stream }: Connection): void => {
    stream.write(serialize.copyData(lines));
    stream.write(serialize.copyDone());
  };
  return new Promise((resolve, reject) => {
    const query = Object.assign(new Query(`copy ${TARGET} from stdin`), { handleCopyInResponse });
    client.query(query.on('end', resolve).on('error', reject));
  });
}

export async function bulk({ options, shop, rowgate }: Rig): Promise<Section> {
  const rows = times(ROWS, (index) => ({ org_id: orgOf(index), kind: `kind ${index}`, amount: index }));
  const body = JSON.stringify(rows);
  const lines = Buffer.from(rows.map((row) => `${Object.values(row).join('\t')}\n`).join(''));
  const headers = { ...bearer(shop.keys.service), Prefer: 'return=minimal' };
  const request = cycle([{ path: '/rest/v1/events', headers, body }]);
  const { port } = await rowgate({ label: 'bulk' });
  const client = await connect(shop.plainUrl);

  const way = (
    name: string,
    insert: () => Promise<unknown>,
  ): { name: string; insert: typeof insert; rates: number[] } => ({ name, insert, rates: [] });
  const ours = way('Rowgate', () => load(port, request, () => false, 1));
  const byHand = way('One hand-written statement', () => client.query(STATEMENT, [body]));
  const ways = [ours, byHand, way('COPY', () => copy(client, lines))];
  // Round 0 warms up.
  for (let round = 0; round <= options.rounds; round++) {
    for (const { name, insert, rates } of ways) {
      await shop.emptyEvents();
      const ms = await elapsedMs(insert);
      strictEqual(await valueOf(client, 'select count(*) from events'), String(ROWS), `${name} lost rows`);
      if (round > 0) rates.push((ROWS * 1000) / ms);
    }
  }
  const ratio = ratioOf(ours, byHand);
  return {
    title: `A bulk insert of ${figure(ROWS)} rows`,
    tables: [
      [['', 'Rows/s', 'Range'], ...ways.map(({ name, rates }) => [name, figure(median(rates)), range(rates)])],
      measures(['Rowgate over the statement', figure(ratio, 2), atLeast(ratio, 0.8)]),
    ],
    note: 'COPY cannot run under row security, so none of the three does: Rowgate is given the service key.',
  };
}
