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
}

export function createLog(level: string): Log {
  return pino({
    level,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
    serializers: { err: describeError },
  });
}

/** Chosen fields only: pg hangs the whole client on an error, and puts row data in `detail`. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { name, message, code, stack, cause } = error as NodeJS.ErrnoException;
  return { type: name, message, code, stack, cause: cause instanceof Error ? cause.message : undefined };
}
