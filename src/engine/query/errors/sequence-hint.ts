import type { DrawnColumn } from '@rowgate/compiler';
import { DatabaseError, escapeIdentifier } from 'pg';

const UNIQUE_VIOLATION = '23505';

function causes({ table, constraint = '', detail = '' }: DatabaseError, drawn: DrawnColumn): boolean {
  if (drawn.indexes) return table === drawn.table && drawn.indexes.includes(constraint);
  const key = /\((.*?)\)=\(/.exec(detail)?.[1]?.split(', ') ?? [];
  return key.includes(drawn.column) || key.includes(escapeIdentifier(drawn.column));
}

/** Rows that came with their own ids do not advance the sequence, which then hands those ids out again. */
export function sequenceHint(error: unknown, candidates: readonly DrawnColumn[] = []): string | undefined {
  if (!(error instanceof DatabaseError) || error.code !== UNIQUE_VIOLATION) return undefined;
  const drawn = candidates.find((one) => causes(error, one));
  if (!drawn) return undefined;
  const [column, table] = [escapeIdentifier(drawn.column), escapeIdentifier(drawn.table)];
  return (
    `A row without ${column} takes it from the sequence ${drawn.sequence}, which falls behind when rows bring their own. ` +
    `To move it on, run as the table's owner: select setval(${drawn.sequence}, (select max(${column}) from ${table}));`
  );
}
