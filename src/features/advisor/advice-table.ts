import { type Advice, type Impact, IMPACT_RANK } from './advice';

export interface Finding {
  readonly level: Impact;
  readonly kind: string;
  readonly object: string;
  readonly reason: string;
  readonly sql: string;
}

export function findingsOf({ indexes, security }: Advice): Finding[] {
  return [
    ...security.map(({ severity, check, object, reason, fix_sql }) => ({
      level: severity,
      kind: check,
      object,
      reason,
      sql: fix_sql,
    })),
    ...indexes.map(({ estimated_impact, index_type, drop_index, table, reason, create_sql }) => ({
      level: estimated_impact,
      kind: drop_index === undefined ? `${index_type}_index` : 'useless_index',
      object: table,
      reason,
      sql: create_sql,
    })),
  ].sort((a, b) => IMPACT_RANK[b.level] - IMPACT_RANK[a.level]);
}

/** A name may hold characters that a terminal would obey. */
const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, '\uFFFD');

/** A numbered table, and below it the statements, where they can be copied whole. */
export function adviceTable(findings: readonly Finding[]): string {
  if (findings.length === 0) return 'No advice';
  const head = ['#', 'LEVEL', 'KIND', 'OBJECT', 'REASON'];
  const rows = [
    head,
    ...findings.map(({ level, kind, object, reason }, at) =>
      [String(at + 1), level, kind, object, reason].map((cell) => cell.replaceAll('\n', ' ')),
    ),
  ];
  const widths = head.map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
  const lines = rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  const statements = findings.map(({ sql }, at) => `${sql}; -- ${at + 1}`);
  return printable([...lines, '', ...statements].join('\n'));
}
