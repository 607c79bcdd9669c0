export type ReplyHeaders = Record<string, string | string[]>;

/** An answer as plain data, for whoever carries it to the caller. */
export interface Reply {
  readonly status: number;
  readonly statusText?: string;
  readonly headers: ReplyHeaders;
  readonly body?: string | Buffer;
  /** The size of the body that a 304 or an answer to `HEAD` leaves out. */
  readonly omittedBytes?: number;
  /** In place of `body`, from work whose needs say that it streams. */
  readonly stream?: AsyncIterable<Buffer>;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

export const isNamed = (name: string, other: string): boolean =>
  name.length === other.length && name.toLowerCase() === other.toLowerCase();

/** How `headers` spells a name. A database function may have set the header, in any case. */
export function headerName(headers: object, wanted: string): string | undefined {
  for (const name in headers) if (isNamed(name, wanted)) return name;
  return undefined;
}
