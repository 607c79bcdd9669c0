import type { KeyObject } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import passport from 'passport';
import { Strategy } from 'passport-jwt';

const NAME = 'rowgate-jwt';

/** What passport gets in place of the request, whose token may have to be tried against several keys. */
interface Attempt {
  readonly token: string;
  readonly key: KeyObject;
}

type Authenticate = (attempt: Attempt, response: object, next: (error: unknown) => void) => void;
type KeyCallback = (error: null, key: unknown) => void;

/** Checks signatures. Claims are left to `checkClaims`, because their rules differ by tenant. */
@Injectable()
export class JwtStrategy extends PassportStrategy(Strategy, NAME) {
  constructor() {
    super({
      jwtFromRequest: (attempt: Attempt) => attempt.token,
      secretOrKeyProvider: (attempt: Attempt, _token: unknown, done: unknown) => {
        (done as KeyCallback)(null, attempt.key);
      },
      ignoreExpiration: true,
      jsonWebTokenOptions: { ignoreNotBefore: true },
    });
  }

  validate(): boolean {
    return true;
  }

  isSignedBy(token: string, key: KeyObject): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const authenticate = passport.authenticate(NAME, { session: false }, (error: Error | null, signed: unknown) => {
        if (error) reject(error);
        else resolve(signed === true);
      }) as Authenticate;
      authenticate({ token, key }, {}, reject);
    });
  }
}
