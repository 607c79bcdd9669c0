import type { DataType } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { ColumnMatcher } from './column-names';
import type { Layout } from './layout';
import { refuseRepeatedKeys } from './records';

/** A column of the file that is to be loaded. */
export interface Field {
  readonly position: number;
  readonly name: string;
  /** Missing when no column has this name, which is for the planner to report. */
  readonly type?: DataType;
}

export function namedFields({ header, headerRow }: Layout, match: ColumnMatcher): Field[] {
  return header.flatMap((cell, position) => {
    const [column, ...others] = match(cell);
    if (column && others.length > 0) {
      const names = [column, ...others].map(({ name }) => JSON.stringify(name)).join(' or ');
      throw errors.malformedCsv(headerRow, `has a header that could mean ${names}`, 'Spell it exactly as the column.');
    }
    const name = column?.name ?? cell.trim();
    return name === '' ? [] : [{ position, name, type: column?.type }];
  });
}

export function chosenFields(fields: Field[], only: readonly string[] | undefined, headerRow: number): Field[] {
  const wanted = only && new Set(only);
  const chosen = wanted ? fields.filter(({ name }) => wanted.has(name)) : fields;
  if (chosen.length === 0) {
    throw errors.malformedCsv(headerRow, 'names none of the columns to load', 'Begin with a row of column names.');
  }
  refuseRepeatedKeys(
    chosen.map(({ name }) => name),
    headerRow,
  );
  return chosen;
}
