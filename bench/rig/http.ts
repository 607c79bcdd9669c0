export interface Call {
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** JSON text, which makes the call a POST. */
  readonly body?: string;
}

export const bearer = (token: string): Record<string, string> => ({ Authorization: `Bearer ${token}` });

/** Throws unless the answer is a 2xx. */
export async function fetchText(port: number, { path, headers, body }: Call): Promise<string> {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, {
    method: body === undefined ? 'GET' : 'POST',
    headers: { 'Content-Type': 'application/json', ...headers },
    body,
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${path} answered ${response.status}: ${text}`);
  return text;
}

export const fetchJson = async <T>(port: number, call: Call): Promise<T> =>
  JSON.parse(await fetchText(port, call)) as T;

export function requestBytes({ path, headers, body }: Call): Buffer {
  const content = body && { 'Content-Type': 'application/json', 'Content-Length': String(Buffer.byteLength(body)) };
  const lines = Object.entries({ Host: '127.0.0.1', ...headers, ...content }).map((pair) => pair.join(': '));
  return Buffer.from([`${body ? 'POST' : 'GET'} ${path} HTTP/1.1`, ...lines, '', body ?? ''].join('\r\n'));
}

export type Requests = () => Buffer;

/** Goes round the calls for ever. Their bytes are built once, so that sending costs next to nothing. */
export function cycle(calls: readonly Call[]): Requests {
  const requests = calls.map(requestBytes);
  let sent = 0;
  return () => requests[sent++ % requests.length] as Buffer;
}
