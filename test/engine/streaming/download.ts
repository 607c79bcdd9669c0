import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';

export const NDJSON = { Accept: 'application/x-ndjson' };

/** A response whose body nobody reads yet. */
export async function open(url: string, headers: Record<string, string>) {
  const [response] = (await once(get(url, { headers, agent: false }), 'response')) as [IncomingMessage];
  return response.on('error', () => undefined);
}

/** Rejects if the response is broken off. */
export async function countLines(response: IncomingMessage) {
  let lines = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  return lines;
}
