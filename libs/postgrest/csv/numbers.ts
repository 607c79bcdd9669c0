import type { DecimalMark } from './dialect';
import type { Refusal } from './refusal';

/** How a file writes its numbers. */
export interface NumberStyle {
  readonly declared: DecimalMark | undefined;
  /** The mark that `1,234` or `1.234` may be trusted to have as its decimal mark, if either. */
  readonly trusted: DecimalMark | undefined;
}

const NUMBER = /^([+-]?)([\d.,' ]+)(e[+-]?\d+)?$/i;
const SPECIAL = /^[+-]?(nan|inf|infinity)$/i;
/** A thousand and more, or less than a thousand with three decimals. */
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of three digits, or the Indian groups of two before the last. */
const GROUPED = /^[1-9]\d{0,2}([.,' ])(?:(?:\d{3}\1)*|(?:\d{2}\1)+)\d{3}$/;
/** Longer than any number that a person formats. PostgreSQL judges those. */
const LONGEST_FORMATTED = 200;

const SAY_DECIMAL = 'Add "; decimal=point" or "; decimal=comma" to the Content-Type header to name the decimal mark.';
const NOT_A_NUMBER: Refusal = {
  problem: 'is not a number',
  hint: 'Write digits, such as -1234.5, with no unit or currency sign. Leave the cell empty for null.',
};

/** The decimal mark that a cell plainly uses, if any. */
export function markShownBy(cell: string): DecimalMark | undefined {
  if (cell.length > LONGEST_FORMATTED || !/[.,]/.test(cell)) return undefined;
  const [, , digits = '', exponent] = NUMBER.exec(tidy(cell)) ?? [];
  return exponent || !AMBIGUOUS.test(digits) ? evidentMark(digits) : undefined;
}

/** A delimiter suggests a decimal mark, which holds unless the other is among those `seen` in the file's numbers. */
export function numberStyle(seen: ReadonlySet<DecimalMark>, delimiter: string, declared?: DecimalMark): NumberStyle {
  if (declared) return { declared, trusted: declared };
  if (!seen.has(',')) return { declared, trusted: delimiter === ';' && !seen.has('.') ? ',' : '.' };
  return { declared, trusted: delimiter !== ',' && !seen.has('.') ? ',' : undefined };
}

/** Rewrites a number as PostgreSQL reads it. It stays text, so no digit is lost. */
export function readNumber(cell: string, style: NumberStyle, whole: boolean): string | Refusal {
  if (/^-?\d+$/.test(cell) || cell.length > LONGEST_FORMATTED || (!whole && SPECIAL.test(cell))) return cell;
  const [, sign = '', digits = '', exponent = ''] = NUMBER.exec(tidy(cell)) ?? [];
  if (!/\d/.test(digits)) return NOT_A_NUMBER;

  const ambiguous = !exponent && AMBIGUOUS.test(digits);
  if (ambiguous && !style.declared && (whole || !style.trusted || !digits.includes(style.trusted))) {
    const readings = `${sign}${digits.replace(/\D/, '')} or ${sign}${digits.replace(',', '.')}`;
    return { problem: `could be ${readings}`, hint: SAY_DECIMAL };
  }
  const mark = ambiguous ? style.trusted : evidentMark(digits);
  if (mark && style.declared && mark !== style.declared) {
    return { problem: 'does not use the declared decimal mark', hint: SAY_DECIMAL };
  }

  const [integer = '', fraction = '', ...rest] = mark ? digits.split(mark) : [digits];
  if (rest.length > 0 || /\D/.test(fraction) || (/\D/.test(integer) && !GROUPED.test(integer))) return NOT_A_NUMBER;
  const plain = sign + (integer.replace(/\D/g, '') || '0');
  if (!whole) return `${plain}${fraction && '.'}${fraction}${exponent}`;
  if (!exponent && /^0*$/.test(fraction)) return plain;
  return {
    problem: 'is not a whole number written in full',
    hint: 'Write every digit. A spreadsheet shortens long numbers unless their cells are formatted as text.',
  };
}

function tidy(cell: string): string {
  return cell.trim().replace('−', '-').replace(/\s/g, ' ').replaceAll('’', "'");
}

/** The last of the two marks is the decimal one, unless it repeats: then it groups, and the other is. */
function evidentMark(digits: string): DecimalMark | undefined {
  const point = digits.lastIndexOf('.');
  const comma = digits.lastIndexOf(',');
  if (point === comma) return undefined;
  const [last, other] = point > comma ? (['.', ','] as const) : ([',', '.'] as const);
  return digits.indexOf(last) === Math.max(point, comma) ? last : other;
}
