import type { ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

/** Node ties a response to its socket until the last byte has left, and has no public name for the link. */
export const responseOn = (socket: Duplex): ServerResponse | null | undefined =>
  (socket as { _httpMessage?: ServerResponse | null })._httpMessage;
