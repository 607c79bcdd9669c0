import { Injectable, type LoggerService } from '@nestjs/common';
import { Log } from './log';

/** Sends Nest's own messages to the log. Its start-up chatter counts as debug output. */
@Injectable()
export class NestLogger implements LoggerService {
  constructor(private readonly target: Log) {}

  log(message: unknown, ...extra: unknown[]): void {
    this.write('debug', message, extra);
  }

  warn(message: unknown, ...extra: unknown[]): void {
    this.write('warn', message, extra);
  }

  error(message: unknown, ...extra: unknown[]): void {
    this.write('error', message, extra);
  }

  fatal(message: unknown, ...extra: unknown[]): void {
    this.write('fatal', message, extra);
  }

  /** Nest passes the logger's name last, after any stack. */
  private write(level: 'debug' | 'warn' | 'error' | 'fatal', message: unknown, extra: unknown[]): void {
    const fields = { context: extra.at(-1), stack: extra.at(-2) };
    if (message instanceof Error) this.target[level]({ ...fields, err: message }, message.message);
    else this.target[level](fields, String(message));
  }
}
