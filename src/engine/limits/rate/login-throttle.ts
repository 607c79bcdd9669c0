import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { Counters } from './counters';

const WINDOW_SECONDS = 60;

/** Shuts out an address that guesses at the admin token. */
@Injectable()
export class LoginThrottle {
  constructor(
    private readonly config: AppConfig,
    private readonly counters: Counters,
  ) {}

  /** The right token is refused there too, or the answers would still tell a good guess from a bad one. */
  async check(network: string, failed: boolean): Promise<void> {
    const limit = this.config.maxAdminFailures;
    const key = `admin ${network}`;
    const points = failed ? 1 : 0;
    const { count, resetSeconds } = await this.counters.add(key, points, WINDOW_SECONDS);
    if (count - points >= limit) throw errors.tooManyLogins(limit, resetSeconds);
  }
}
