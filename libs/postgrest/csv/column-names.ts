import type { Attribute } from '@rowgate/catalog';

/** Gives the columns that a header cell may mean: the one with that very name, else all that differ only in form. */
export type ColumnMatcher = (header: string) => readonly Attribute[];

export function matchColumns(columns: readonly Attribute[]): ColumnMatcher {
  const exact = new Map(columns.map((column) => [column.name, column]));
  const folded = new Map<string, Attribute[]>();
  for (const column of columns) {
    const key = fold(column.name);
    if (key) folded.set(key, [...(folded.get(key) ?? []), column]);
  }
  return (header) => {
    if (header === '') return [];
    const column = exact.get(header) ?? exact.get(header.trim());
    return column ? [column] : (folded.get(fold(header)) ?? []);
  };
}

function fold(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/\p{Format}/gu, '')
    .trim()
    .toLowerCase()
    .replace(/\s+/g, '_');
}
