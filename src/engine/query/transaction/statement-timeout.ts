const DURATION = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|min|h|d)?\s*$/;
const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 };

/** A value of `statement_timeout` in milliseconds. Infinite when it is off, unset, or in a rarer form. */
export function statementTimeoutMs(setting: string | undefined): number {
  const [, amount, unit = 'ms'] = DURATION.exec(setting ?? '') ?? [];
  return Number(amount) * (UNIT_MS[unit] ?? 1) || Infinity;
}
