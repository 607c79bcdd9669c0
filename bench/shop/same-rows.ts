import { deepStrictEqual, strictEqual } from 'node:assert';
import { type Call, fetchJson } from '../rig/http';
import type { Server } from '../rig/server';
import type { Scenario } from './scenarios';
import { ORGS, type Shop } from './shop';

const SAMPLES = 12;

export interface Subject {
  readonly name: string;
  readonly server: Server;
  readonly calls: readonly Call[];
  readonly secured?: true;
}

/** Evens out what is only spelling: camel case, numbers as strings, the form of a time, the order within an embed. */
function normalise(value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => JSON.stringify(normalise(item))).sort();
  if (typeof value === 'string' && /^[\d.]+$/.test(value)) return Number(value);
  if (typeof value === 'string' && /^\d{4}-\d\d-\d\dT/.test(value)) return Date.parse(value);
  if (typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).map(([key, field]) => [key.replaceAll('_', '').toLowerCase(), normalise(field)]);
  return Object.fromEntries(fields.sort());
}

async function rowsOf({ port }: Server, call: Call): Promise<unknown[]> {
  return [await fetchJson(port, call)].flat().map(normalise);
}

/** Of all the organisations, exactly one may see the rows. */
async function checkRowSecurity(shop: Shop, { name, server, calls }: Subject): Promise<void> {
  let seenBy = 0;
  for (let org = 0; org < ORGS; org++) {
    const rows = await rowsOf(server, { ...(calls[0] as Call), headers: shop.headers(org) });
    if (rows.length > 0) seenBy++;
  }
  strictEqual(seenBy, 1, `${name} shows one organisation's rows to ${seenBy} of them`);
}

export async function checkSameRows(shop: Shop, scenario: Scenario, subjects: readonly Subject[]): Promise<void> {
  let expected: unknown[][] | undefined;
  for (const subject of subjects) {
    if (scenario.writes) await shop.emptyEvents();
    else if (subject.secured) await checkRowSecurity(shop, subject);
    const answers = [];
    for (const call of subject.calls.slice(0, SAMPLES)) answers.push(await rowsOf(subject.server, call));
    try {
      for (const rows of answers) strictEqual(rows.length, scenario.rows);
      deepStrictEqual(answers, (expected ??= answers));
    } catch (cause) {
      throw new Error(`${subject.name} gives other rows for "${scenario.title}"`, { cause });
    }
  }
}
