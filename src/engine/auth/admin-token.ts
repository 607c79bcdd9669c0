import { createHash, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AppConfig } from '../../platform/config/app-config';

export class BearerSecret {
  private readonly expected: Buffer;

  constructor(secret: string) {
    this.expected = digest(secret);
  }

  /** Compares digests, so that the time taken tells neither the token's length nor a prefix of it. */
  matches(token: string | undefined): boolean {
    return token !== undefined && token !== '' && timingSafeEqual(digest(token), this.expected);
  }
}

@Injectable()
export class AdminToken extends BearerSecret {
  constructor(config: AppConfig) {
    super(config.adminToken);
  }
}

function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}
