import { errors } from '@rowgate/errors';
import { within } from '@platform/concurrency';
import { isWeakRsaKey } from './jwt-config';
import { keysNamed, parseJsonObject, readJwks, type TrustedKeys, type VerificationKey } from './verification-key';

export const JWKS_LIMITS = {
  /** A key that leaves the set stops working after this long. */
  freshMs: 5 * 60_000,
  /** While the URL fails, the last good set serves for this long. */
  staleMs: 60 * 60_000,
  timeoutMs: 3000,
  /** How long a fetch may hold up the tokens whose key is at hand. It lets a prompt answer withdraw that key first. */
  graceMs: 250,
  maxBytes: 256 * 1024,
  fetchesPerWindow: 3,
  windowMs: 15_000,
};

/** The keys behind one JWKS URL. Anybody can send an unknown `kid`, so fetches are shared and rate-limited. */
export class RemoteKeySet {
  private keys: readonly VerificationKey[] = [];
  private fetchedAt = -Infinity;
  private fetching: Promise<void> | undefined;
  /** Settles with the fetch or at the end of its grace. A fetch that follows a failure has none. */
  private grace: Promise<void> | undefined;
  private failing = false;
  private recentFetches: number[] = [];

  constructor(
    private readonly url: string,
    private readonly onFailure: (error: unknown) => void,
    private readonly limits = JWKS_LIMITS,
  ) {}

  async find(kid: string | undefined): Promise<TrustedKeys> {
    const { freshMs, staleMs, windowMs } = this.limits;
    const age = (): number => Date.now() - this.fetchedAt;
    const atHand = age() < staleMs && keysNamed(this.keys, kid).length > 0;
    if (!atHand || age() >= freshMs) {
      this.refresh();
      await (atHand ? this.grace : this.fetching);
    }
    if (age() >= staleMs) throw errors.jwksUnavailable();
    // An answer that is merely slow may yet withdraw the key, so no verdict is kept until then.
    const validUntil = age() < freshMs ? this.fetchedAt + freshMs : Date.now() + (this.failing ? windowMs : 0);
    return { keys: keysNamed(this.keys, kid), validUntil };
  }

  private refresh(): void {
    if (this.fetching !== undefined || !this.takeFetchAllowance()) return;
    this.fetching = this.download()
      .then(
        (keys) => {
          this.keys = keys;
          this.fetchedAt = Date.now();
          this.failing = false;
        },
        (error: unknown) => {
          this.failing = true;
          this.onFailure(error);
        },
      )
      .finally(() => (this.fetching = undefined));
    this.grace = this.failing ? undefined : within(this.limits.graceMs, this.fetching);
  }

  private takeFetchAllowance(): boolean {
    const now = Date.now();
    this.recentFetches = this.recentFetches.filter((time) => now - time < this.limits.windowMs);
    if (this.recentFetches.length >= this.limits.fetchesPerWindow) return false;
    this.recentFetches.push(now);
    return true;
  }

  private async download(): Promise<VerificationKey[]> {
    const { timeoutMs, maxBytes } = this.limits;
    // A redirect would let the key server point Rowgate at an address that the operator never named.
    const response = await fetch(this.url, { redirect: 'error', signal: AbortSignal.timeout(timeoutMs) });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > maxBytes) throw new Error(`The answer is over ${maxBytes} bytes`);
      chunks.push(chunk);
    }
    if (!response.ok) throw new Error(`The answer has status ${response.status}`);
    const document = parseJsonObject(Buffer.concat(chunks).toString());
    if (!Array.isArray(document?.keys)) throw new Error('The answer is not a JWK set');
    // A published symmetric key is no secret.
    return readJwks(document).filter(({ key }) => key.type === 'public' && !isWeakRsaKey(key));
  }
}
