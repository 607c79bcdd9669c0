import { chownSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { parseDatabaseUrl } from '@platform/config/database-url';
import { requestCancel } from '@platform/database/cancel-request';
import { Connections } from '@platform/database/connections';
import { DatabaseClient } from '@platform/database/database-client';
import { createLog } from '@platform/observability/log';
import { startPostgres } from '../support';

let postgres: Awaited<ReturnType<typeof startPostgres>>;

function certificateFor(name: string) {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 2, value: name }] }];
  return generate([{ name: 'commonName', value: name }], { keySize: 2048, algorithm: 'sha256', extensions });
}

/** Whether a pool for another login, made from this URL, is encrypted. */
async function isEncrypted(host: string, query: string) {
  const search = query.replace(/\w+\.pem/, (file) => join(postgres.dataDir, file));
  const url = Object.assign(new URL(postgres.url), { hostname: host, search });
  const connections = new Connections(url.href, {}, createLog('silent'));
  try {
    const pool = connections.createPool({ user: url.username, password: url.password });
    return (await pool.query('select ssl from pg_stat_ssl where pid = pg_backend_pid()')).rows[0].ssl;
  } finally {
    await connections.onApplicationShutdown();
  }
}

beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.remove());

describe('a server without TLS', () => {
  it.each(['allow', 'prefer'])('is used in plain text with sslmode=%s', async (mode) => {
    expect(await isEncrypted('127.0.0.1', `sslmode=${mode}`)).toBe(false);
  });

  it.each(['require', 'verify-full'])('is refused with sslmode=%s', async (mode) => {
    await expect(isEncrypted('127.0.0.1', `sslmode=${mode}`)).rejects.toThrow(/does not support SSL/);
  });
});

describe('a server with a self-signed certificate for localhost', () => {
  beforeAll(async () => {
    const own = certificateFor('localhost');
    const data = join(postgres.dataDir, 'postgres', 'data');
    const { uid, gid } = statSync(data);
    for (const [file, pem] of Object.entries({ 'server.crt': own.cert, 'server.key': own.private })) {
      writeFileSync(join(data, file), pem, { mode: 0o600 });
      chownSync(join(data, file), uid, gid);
    }
    writeFileSync(join(postgres.dataDir, 'own.pem'), own.cert);
    writeFileSync(join(postgres.dataDir, 'other.pem'), certificateFor('other').cert);
    await postgres.stop();
    await postgres.start({ ssl: 'on' });
  });

  it.each([
    ['127.0.0.1', 'sslmode=disable', false],
    ['127.0.0.1', 'sslmode=prefer', true],
    ['127.0.0.1', 'sslmode=require', true],
    ['127.0.0.1', 'sslmode=verify-ca&sslrootcert=own.pem', true],
    ['localhost', 'sslmode=verify-full&sslrootcert=own.pem', true],
  ])('is accepted at %s with %s', async (host, query, encrypted) => {
    expect(await isEncrypted(host, query)).toBe(encrypted);
  });

  it.each([
    ['127.0.0.1', 'sslmode=verify-full&sslrootcert=own.pem', /does not match/],
    ['localhost', 'sslmode=verify-full', /self.signed/],
    ['localhost', 'sslrootcert=system', /self.signed/],
    ['localhost', 'sslmode=verify-ca&sslrootcert=other.pem', /self.signed/],
    ['localhost', 'sslmode=require&sslrootcert=other.pem', /self.signed/],
  ])('is refused at %s with %s', async (host, query, message) => {
    await expect(isEncrypted(host, query)).rejects.toThrow(message);
  });

  it('takes a request to cancel from an encrypted session', async () => {
    const search = `sslmode=verify-full&sslrootcert=${join(postgres.dataDir, 'own.pem')}`;
    const url = Object.assign(new URL(postgres.url), { hostname: 'localhost', search });
    const client = new DatabaseClient(parseDatabaseUrl(url.href));
    await client.connect();
    const repeat = setInterval(() => void requestCancel(client), 100);
    try {
      await expect(client.query('select pg_sleep(20)')).rejects.toMatchObject({ code: '57014' });
    } finally {
      clearInterval(repeat);
      await client.end();
    }
  });
});

it('prefers TLS for another machine when the URL does not say', () => {
  expect(parseDatabaseUrl('postgres://db.example/app')).toMatchObject({
    ssl: { rejectUnauthorized: false },
    tlsOptional: true,
  });
});
