import { type DateOrder as DateSetting, readDate, readDates, type UnclearDate } from '@rowgate/ast';
import type { ParsedMediaType } from '../media-type';
import type { DateOrder } from './dialect';
import type { Refusal } from './refusal';

const WRITE_ISO = 'Write dates as 2025-12-31';
const SAY_ORDER = `${WRITE_ISO}, or add "; dates=dmy" or "; dates=mdy" to the Content-Type header.`;

/** The project's order holds for a file that declares none. */
export function withDateOrder(contentType: ParsedMediaType, order: DateSetting | null | undefined): ParsedMediaType {
  if (order !== 'dmy' && order !== 'mdy') return contentType;
  return { ...contentType, parameters: new Map([['dates', order], ...contentType.parameters]) };
}

function orRefusal(read: string | UnclearDate): string | Refusal {
  return typeof read === 'string'
    ? read
    : { problem: read.problem, hint: read.needsOrder ? SAY_ORDER : `${WRITE_ISO}.` };
}

export const readDateCell = (cell: string, declared: DateOrder | undefined): string | Refusal =>
  orRefusal(readDate(cell, declared ?? 'iso'));

/** An array or a range of dates. */
export const readDatesCell = (cell: string, declared: DateOrder): string | Refusal =>
  orRefusal(readDates(cell, declared));
