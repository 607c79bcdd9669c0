import type { DataType } from '@rowgate/catalog';
import { readDateCell, readDatesCell } from './dates';
import type { DateOrder } from './dialect';
import { type NumberStyle, readNumber } from './numbers';
import type { Refusal } from './refusal';

export type CellReader = (cell: string) => string | null | Refusal;

const WHOLE_NUMBERS = new Set(['int2', 'int4', 'int8']);
const FRACTIONS = new Set(['numeric', 'float4', 'float8', 'money']);
const DATES = new Set(['date', 'timestamp', 'timestamptz']);
/** Times, intervals, arrays, ranges, addresses and shapes: space around them means nothing, and none is empty. */
const TRIMMED_CATEGORIES = new Set(['D', 'T', 'A', 'R', 'I', 'G']);

export function isNumeric(type: DataType | undefined): boolean {
  return type !== undefined && !hasOwnInput(type) && (WHOLE_NUMBERS.has(type.base) || FRACTIONS.has(type.base));
}

/** Turns a cell as people write it into what the type's input function reads. Text is never changed. */
export function cellReader(type: DataType | undefined, numbers: NumberStyle, dates: DateOrder | undefined): CellReader {
  if (!type || hasOwnInput(type)) return (cell) => cell;
  const { base, enumLabels } = type;
  if (base === 'money') return trimmed((cell) => readMoney(cell, numbers));
  if (isNumeric(type)) return trimmed((cell) => readNumber(cell, numbers, WHOLE_NUMBERS.has(base)));
  if (DATES.has(base)) return trimmed((cell) => readDateCell(cell, dates));
  if (type.holdsDates && dates) return trimmed((cell) => readDatesCell(cell, dates));
  if (base === 'bool') return trimmed(readBoolean);
  if (base === 'json' || base === 'jsonb') return (cell) => (cell.trim() === '' ? null : cell);
  if (enumLabels) return (cell) => (enumLabels.includes(cell) ? cell : cell.trim() || null);
  if (base === 'uuid' || type.vector || TRIMMED_CATEGORIES.has(type.category)) return trimmed((cell) => cell);
  return (cell) => cell;
}

/** A domain with a cast from JSON decides for itself what its input looks like. */
function hasOwnInput(type: DataType): boolean {
  return type.fromJson !== undefined;
}

function trimmed(read: CellReader): CellReader {
  return (cell) => {
    const text = cell.trim();
    return text === '' || text === 'NULL' ? null : read(text);
  };
}

/** PostgreSQL skips commas in money, so it would read `1,50` as 150. Other currencies are for its locale to judge. */
function readMoney(cell: string, numbers: NumberStyle): string | Refusal {
  const amount = cell.replace('$', '');
  return /\p{Currency_Symbol}|\p{Letter}/u.test(amount) ? cell : readNumber(amount, numbers, false);
}

function readBoolean(cell: string): string | Refusal {
  if (/^(t|true|f|false|y|yes|n|no|on|off|1|0)$/i.test(cell)) return cell;
  return { problem: 'is neither true nor false', hint: 'Write true or false, yes or no, or 1 or 0.' };
}
