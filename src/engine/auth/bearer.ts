import { createHash, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AppConfig } from '@platform/config';

const BEARER = /^bearer(?:\s|$)/i;

/** Undefined when the header has another scheme or is absent; empty when `Bearer` stands alone. */
export function bearerToken({ authorization }: { readonly authorization?: string }): string | undefined {
  return authorization !== undefined && BEARER.test(authorization) ? authorization.slice(7).trim() : undefined;
}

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
