import { Injectable } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { createLog, type Log } from '@platform/observability';

/** Warnings about the configuration. They pass any `log-level`, whose default would hide them. */
@Injectable()
export class Notices {
  private readonly log: Log;
  private previous: readonly string[] = [];

  constructor({ logLevel }: AppConfig) {
    this.log = createLog(logLevel === 'silent' ? logLevel : 'warn');
  }

  /** Leaves out what the previous call said, so that reloads and retries do not repeat themselves. */
  warn(messages: readonly string[]): void {
    for (const message of messages) if (!this.previous.includes(message)) this.log.warn(message);
    this.previous = messages;
  }
}
