import { type LogFn, pino } from 'pino';

/** The structured log, and its injection token. Pass an error as `err`: `log.warn({ err }, 'What failed')`. */
export abstract class Log {
  abstract level: string;
  abstract readonly fatal: LogFn;
  abstract readonly error: LogFn;
  abstract readonly warn: LogFn;
  abstract readonly info: LogFn;
  abstract readonly debug: LogFn;
  abstract readonly trace: LogFn;
  abstract isLevelEnabled(level: string): boolean;
}

export function createLog(level: string): Log {
  return pino({
    level,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
    serializers: { err: describeError },
  });
}

/** The SQLSTATE classes of bad data, broken constraints and `RAISE`, whose messages may quote a value. */
const QUOTES_VALUES = /^(?:22|23|P0)\w{3}$/;

/** Chosen fields only: pg hangs the whole client on an error, and puts row data in `detail`. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { name, message, code, stack, cause } = error as NodeJS.ErrnoException;
  const safe = safeMessage(error);
  return {
    type: name,
    message: safe,
    code,
    stack: stack?.replace(message, () => safe),
    cause: cause instanceof Error ? safeMessage(cause) : undefined,
  };
}

/** `JSON.parse` quotes its input too. */
function safeMessage({ name, message, code = '' }: NodeJS.ErrnoException): string {
  return name === 'SyntaxError' || QUOTES_VALUES.test(code) ? '(withheld, since it may quote data)' : message;
}
