import type { DateOrder } from './dialect';
import type { Refusal } from './refusal';

const YEAR_FIRST = /^(\d{4,}[-/.]|(19|20)\d{6}(\D|$))/;
const YEAR_LAST = /(?<![\d:])(\d{1,2})(?:[./-] ?| )(\d{1,2})(?:[./-] ?| )(\d{4})(?!\d)/;
const NAMED_MONTH = /jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec/i;
const FULL_YEAR = /(?<![\d:+])\d{4}(?!\d)/;
const SPECIAL = /^([+-]?infinity|epoch|now|today|tomorrow|yesterday)$/i;

const WRITE_ISO = 'Write dates as 2025-12-31';
const SAY_ORDER = `${WRITE_ISO}, or add "; dates=dmy" or "; dates=mdy" to the Content-Type header.`;

/** Lets through only what PostgreSQL reads the same way under every `DateStyle`. A time of day stays as it is. */
export function readDate(cell: string, declared: DateOrder | undefined): string | Refusal {
  const text = cell.replace(/\s/g, ' ');
  if (YEAR_FIRST.test(text) || SPECIAL.test(text) || (NAMED_MONTH.test(text) && FULL_YEAR.test(text))) return text;

  const [written, first = '', second = '', year = ''] = YEAR_LAST.exec(text) ?? [];
  if (!written) return { problem: 'is not a date with a four-digit year', hint: `${WRITE_ISO}.` };

  const order = declared ?? evidentOrder(Number(first), Number(second));
  if (!order) return { problem: 'could have the day or the month first', hint: SAY_ORDER };
  const [day, month] = order === 'dmy' ? [first, second] : [second, first];
  if (Number(month) > 12) return { problem: `has no month ${month}`, hint: SAY_ORDER };
  return text.replace(written, `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`);
}

function evidentOrder(first: number, second: number): DateOrder | undefined {
  if (first > 12 || first === second) return 'dmy';
  return second > 12 ? 'mdy' : undefined;
}
