// Holds back everything that a client sends to PostgreSQL, which lengthens each round trip by DELAY_MS.
import { connect, createServer } from 'node:net';
import { listen, variable } from './common';

const DELAY_MS = Number(variable('DELAY_MS'));
const TARGET_PORT = Number(variable('TARGET_PORT'));
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

listen(
  createServer({ noDelay: true }, (client) => {
    const upstream = connect({ host: '127.0.0.1', port: TARGET_PORT, noDelay: true });
    client.on('data', (chunk) => {
      // A timer may be a millisecond out. Blocking is exact, and harmless with one request at a time.
      Atomics.wait(neverSignalled, 0, 0, DELAY_MS);
      upstream.write(chunk);
    });
    upstream.pipe(client);
    client.on('error', () => upstream.destroy()).on('close', () => upstream.destroy());
    upstream.on('error', () => client.destroy());
  }),
);
