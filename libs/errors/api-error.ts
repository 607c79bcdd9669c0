export interface ErrorText {
  readonly message: string;
  readonly details?: unknown;
  readonly hint?: string | null;
  /** Response headers that belong to this error, such as `WWW-Authenticate`. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly statusText?: string;
  /** Kept from the caller. */
  readonly cause?: ApiError;
}

export interface ErrorBody {
  readonly code: string;
  readonly message: string;
  readonly details: unknown;
  readonly hint: string | null;
}

/** An error that is safe to show to the caller. Any other thrown value is a bug, and its text stays in the log. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly code: string,
    readonly status: number,
    readonly text: ErrorText,
  ) {
    super(text.message);
  }

  get body(): ErrorBody {
    return { code: this.code, message: this.message, details: this.text.details ?? null, hint: this.text.hint ?? null };
  }

  /** The same error with some of its text replaced. */
  with(text: Partial<ErrorText>): ApiError {
    return new ApiError(this.code, this.status, { ...this.text, ...text });
  }
}

export interface ErrorKind {
  readonly code: string;
  readonly status: number;
  /** One sentence for the error reference. */
  readonly meaning: string;
}

/** Makes a catalogue entry: a function from the facts of a failure to its error. */
export function defineError<Facts extends unknown[]>(
  kind: ErrorKind,
  describe: (...facts: Facts) => ErrorText,
): ErrorKind & ((...facts: Facts) => ApiError) {
  return Object.assign((...facts: Facts) => new ApiError(kind.code, kind.status, describe(...facts)), kind);
}
