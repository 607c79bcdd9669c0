/** By whole SQLSTATE or by its two-character class. Any other is a 400. */
export const SQLSTATE_STATUS: ReadonlyMap<string, number> = new Map([
  ['08', 503],
  ['09', 500],
  ['0L', 403],
  ['0P', 403],
  ['23503', 409],
  ['23505', 409],
  ['25', 500],
  ['25006', 405],
  ['28', 403],
  ['2D', 500],
  ['38', 500],
  ['39', 500],
  ['3B', 500],
  ['40', 500],
  ['42501', 403],
  ['42883', 404],
  ['42P01', 404],
  ['42P17', 500],
  ['53', 503],
  ['53400', 500],
  // Of the class of program limits, only this one is not about the size of the input.
  ['54001', 500],
  ['55', 500],
  ['57', 500],
  ['57P01', 503],
  ['57P02', 503],
  ['57P03', 503],
  ['58', 500],
  ['F0', 500],
  ['HV', 500],
  ['P0', 500],
  ['P0001', 400],
  ['XX', 500],
]);

/** `PT402` asks for the status 402. */
export function statusOfSqlState(code: string): number {
  if (code.startsWith('PT')) return /^PT[2-9]\d\d$/.test(code) ? Number(code.slice(2)) : 500;
  return SQLSTATE_STATUS.get(code) ?? SQLSTATE_STATUS.get(code.slice(0, 2)) ?? 400;
}
