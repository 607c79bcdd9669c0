export const DATE_ORDERS = ['iso', 'dmy', 'mdy'] as const;

/** How `03/04/2025` is read. `iso` refuses it. */
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date that has no one reading. */
export interface UnclearDate {
  readonly text: string;
  readonly problem: string;
  /** Another order would give it one. */
  readonly needsOrder: boolean;
}

const YEAR_FIRST = /^(\d{4,}[-/.]|(19|20)\d{6}(\D|$))/;
const YEAR_LAST = /(?<![\d:])(\d{1,2})(?:[./-] ?| )(\d{1,2})(?:[./-] ?| )(\d{4})(?!\d)/;
const NAMED_MONTH = /jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec/i;
const FULL_YEAR = /(?<![\d:+])\d{4}(?!\d)/;
const SPECIAL = /^([+-]?infinity|epoch|now|(today|tomorrow|yesterday)( .*)?)$/i;

const OPENS_LITERAL = /^\s*[{[(]/;
/** An array's dimensions, an element in quotes, or a bare one. */
const ELEMENT = /^\s*(?:\[[-\d: ]+\]\s*)+=|"([^"\\]*(?:\\.[^"\\]*)*)"?|[^{}[\](),"]+/gs;

function evidentOrder(first: number, second: number): DateOrder | undefined {
  if (first > 12 || first === second) return 'dmy';
  return second > 12 ? 'mdy' : undefined;
}

/** Gives text that PostgreSQL reads the same way under every `DateStyle`. A time of day stays as it is. */
export function readDate(written: string, declared: DateOrder): string | UnclearDate {
  const text = written.trim().replace(/\s/g, ' ');
  if (YEAR_FIRST.test(text) || SPECIAL.test(text)) return text;

  // Digits come first, since the name of a time zone may hold that of a month.
  const [digits, first = '', second = '', year = ''] = YEAR_LAST.exec(text) ?? [];
  if (!digits) {
    if (NAMED_MONTH.test(text) && FULL_YEAR.test(text)) return text;
    return { text, problem: 'is not a date with a four-digit year', needsOrder: false };
  }

  const order = declared === 'iso' ? evidentOrder(Number(first), Number(second)) : declared;
  if (!order) return { text, problem: 'could have the day or the month first', needsOrder: true };
  const [day, month] = order === 'dmy' ? [first, second] : [second, first];
  if (Number(month) > 12) return { text, problem: `has no month ${month}`, needsOrder: true };
  return text.replace(digits, `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`);
}

/** The same for a date or for each one in an array's or a range's literal. Text with no digit is left to PostgreSQL. */
export function readDates(text: string, order: DateOrder): string | UnclearDate {
  if (YEAR_FIRST.test(text) || !/\d/.test(text)) return text;
  if (!OPENS_LITERAL.test(text)) return readDate(text, order);

  let unclear: UnclearDate | undefined;
  const literal = text.replace(ELEMENT, (element: string, quoted: string | undefined) => {
    if (unclear || (quoted === undefined && element.includes('['))) return element;
    const given = quoted?.replace(/\\(.)/gs, '$1') ?? element;
    const read = readDates(given, order);
    if (typeof read !== 'string') unclear = read;
    if (typeof read !== 'string' || read === given) return element;
    return quoted === undefined ? read : `"${read.replace(/["\\]/g, '\\$&')}"`;
  });
  return unclear ?? literal;
}
