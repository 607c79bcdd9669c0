import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AppConfig } from '../../../platform/config/app-config';
import { ClientAddress } from '../../../platform/http/client-address';
import { Counters } from './counters';

const WINDOW_SECONDS = 60;

/** Shuts out an address that guesses at the admin token. */
@Injectable()
export class LoginThrottle {
  constructor(
    private readonly config: AppConfig,
    private readonly counters: Counters,
    private readonly addresses: ClientAddress,
  ) {}

  /** The right token is refused there too, or the answers would still tell a good guess from a bad one. */
  async check(request: IncomingMessage, failed: boolean): Promise<void> {
    const limit = this.config.maxAdminFailures;
    const key = `admin ${this.addresses.networkOf(request)}`;
    const points = failed ? 1 : 0;
    const { count, resetSeconds } = await this.counters.add(key, points, WINDOW_SECONDS);
    if (count - points >= limit) throw errors.tooManyLogins(limit, resetSeconds);
  }
}
