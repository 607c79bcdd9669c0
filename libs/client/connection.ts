type Token = string | null | undefined;

export interface ClientOptions<Name extends string = string> {
  /** A user's JWT, or a function that is asked for the current one before each request. */
  accessToken?: Token | (() => Token | Promise<Token>);
  /** In single-database mode, a schema other than the first. */
  schema?: Name;
  headers?: Record<string, string>;
  fetch?: typeof fetch;
  /** Milliseconds after which a request is given up. */
  timeout?: number;
}

const API_PATH = '/rest/v1';

/** Takes the server's address, with or without the API's path. */
export function apiUrl(url: string): string {
  const root = url.replace(/\/+$/, '');
  return root.endsWith(API_PATH) ? root : root + API_PATH;
}

export function fetchAsUser({ accessToken, fetch: send = fetch }: ClientOptions): typeof fetch {
  return async (input, init) => {
    const token = typeof accessToken === 'function' ? await accessToken() : accessToken;
    const headers = new Headers(init?.headers);
    if (token && !headers.has('Authorization')) headers.set('Authorization', `Bearer ${token}`);
    return send(input, { ...init, headers });
  };
}
