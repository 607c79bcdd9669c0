import type { Standing } from '../rig/race';

/** The first row is the head. */
export type Table = readonly (readonly string[])[];

export interface Section {
  readonly title: string;
  readonly tables: readonly Table[];
  readonly note?: string;
}

export const figure = (value: number, digits = 0): string =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });

const verdict = (met: boolean): string => (met ? 'met' : '**missed**');
export const atLeast = (value: number, target: number): string => `≥ ${target}, ${verdict(value >= target)}`;
export const atMost = (value: number, target: number): string => `≤ ${target}, ${verdict(value <= target)}`;
export const under = (value: number, target: number): string =>
  `< ${figure(target, target % 1 ? 1 : 0)}, ${verdict(value < target)}`;
export const exactly = (value: number, target: number): string => `${figure(target)}, ${verdict(value === target)}`;

export const range = (values: readonly number[]): string =>
  `${figure(Math.min(...values))}–${figure(Math.max(...values))}`;

export const measures = (...rows: Table): Table => [['Measure', 'Result', 'Target'], ...rows];

export function standingsTable(standings: readonly Standing[]): Table {
  const cpu = ['Server', 'PostgreSQL', 'Generator'].map((name) => `${name} µs`);
  return [
    ['', 'Requests/s', 'Range', 'p50 ms', 'p99 ms', ...cpu, 'RSS MB'],
    ...standings.map((standing) => [
      standing.name,
      figure(standing.rate),
      range(standing.rates),
      ...[standing.p50Ms, standing.p99Ms].map((ms) => figure(ms, 2)),
      ...[standing.serverCpuUs, standing.postgresCpuUs, standing.generatorCpuUs].map((us) => figure(us)),
      figure(standing.rssMb),
    ]),
  ];
}

function renderTable([head = [], ...rows]: Table): string {
  const widths = head.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column ? ':' : '-'));
  const line = (row: readonly string[]): string => {
    const cells = widths.map((width, column) => (row[column] ?? '')[column ? 'padStart' : 'padEnd'](width));
    return `| ${cells.join(' | ')} |`;
  };
  return [head, rule, ...rows].map(line).join('\n');
}

export const renderSection = ({ title, tables, note }: Section): string =>
  [`## ${title}`, ...tables.map(renderTable), ...(note ? [note] : [])].join('\n\n');
