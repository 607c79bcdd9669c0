import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { parseDatabaseUrl } from '@platform/config/database-url';
import { requestCancel } from '@platform/database/cancel-request';
import { Connections } from '@platform/database/connections';
import { DatabaseClient } from '@platform/database/database-client';
import { createLog } from '@platform/observability/log';
import { queryOnce, startPostgres } from '../support';

let postgres: Awaited<ReturnType<typeof startPostgres>>;

function certificateFor(name: string) {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 2, value: name }] }];
  return generate([{ name: 'commonName', value: name }], { keySize: 2048, algorithm: 'sha256', extensions });
}

/** Whether a pool for another login, made from this URL, is encrypted. */
async function isEncrypted(host: string, query: string) {
  const search = query.replace(/\w+\.pem/g, (file) => join(postgres.dataDir, file));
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

  it.each([
    'channel_binding=prefer&sslmode=prefer',
    'require_auth=scram-sha-256',
    'require_auth=!password,!none',
    'target_session_attrs=read-write',
    'target_session_attrs=primary',
    'target_session_attrs=prefer-standby',
    'gssencmode=prefer&connect_timeout=5&pgbouncer=true',
  ])('meets %s', async (query) => {
    expect(await isEncrypted('127.0.0.1', query)).toBe(false);
  });

  it.each([
    ['channel_binding=require', /channel_binding=require/],
    ['requiressl=1', /does not support SSL/],
    ['require_auth=md5', /"scram-sha-256", which the URL's require_auth/],
    ['require_auth=!scram-sha-256', /require_auth/],
    ['target_session_attrs=standby', /is a primary that is read-write/],
    ['target_session_attrs=read-write&options=-cdefault_transaction_read_only=on', /is read-only/],
  ])('is refused with %s', async (query, message) => {
    await expect(isEncrypted('127.0.0.1', query)).rejects.toThrow(message);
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
    writeFileSync(join(postgres.dataDir, 'key.pem'), own.private);
    const rules = join(data, 'pg_hba.conf');
    writeFileSync(rules, `host all plain all password\nhost all trusted all trust\n${readFileSync(rules, 'utf8')}`);
    await queryOnce(postgres.url, `create user plain password 'secret'; create user trusted`);
    await postgres.stop();
    await postgres.start({ ssl: 'on', ssl_max_protocol_version: 'TLSv1.2' });
  });

  it.each([
    ['127.0.0.1', 'sslmode=disable', false],
    ['127.0.0.1', 'sslmode=prefer', true],
    ['127.0.0.1', 'sslmode=require', true],
    ['127.0.0.1', 'sslmode=verify-ca&sslrootcert=own.pem', true],
    ['localhost', 'sslmode=verify-full&sslrootcert=own.pem', true],
    ['localhost', 'sslmode=require&channel_binding=require', true],
    ['localhost', 'channel_binding=require&require_auth=scram-sha-256', true],
    ['localhost', 'sslmode=require&ssl_min_protocol_version=tlsv1.2', true],
    ['nowhere.invalid', 'hostaddr=127.0.0.1', false],
    ['localhost', 'hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=own.pem', true],
  ])('is accepted at %s with %s', async (host, query, encrypted) => {
    expect(await isEncrypted(host, query)).toBe(encrypted);
  });

  it.each([
    ['127.0.0.1', 'sslmode=verify-full&sslrootcert=own.pem', /does not match/],
    ['localhost', 'sslmode=verify-full', /self.signed/],
    ['localhost', 'sslrootcert=system', /self.signed/],
    ['localhost', 'sslmode=verify-ca&sslrootcert=other.pem', /self.signed/],
    ['localhost', 'sslmode=require&sslrootcert=other.pem', /self.signed/],
    ['localhost', 'sslmode=require&ssl_min_protocol_version=TLSv1.3', /protocol version/],
    ['nowhere.invalid', 'hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=own.pem', /does not match/],
  ])('is refused at %s with %s', async (host, query, message) => {
    await expect(isEncrypted(host, query)).rejects.toThrow(message);
  });

  it.each([
    ['plain', 'channel_binding=require', /channel_binding/],
    ['trusted', 'channel_binding=require', /channel_binding/],
    ['plain', 'require_auth=scram-sha-256', /"password"/],
    ['trusted', 'require_auth=!none', /"none"/],
  ])('does not log in as %s with %s', async (username, demand, message) => {
    const url = (search: string) => Object.assign(new URL(postgres.url), { username, password: 'secret', search }).href;
    await queryOnce(url('sslmode=require'), 'select');
    await expect(queryOnce(url(`sslmode=require&${demand}`), 'select')).rejects.toThrow(message);
  });

  it('is refused once the list in sslcrl has revoked its certificate', async () => {
    const inDirectory = (name: string) => join(postgres.dataDir, name);
    writeFileSync(inDirectory('revoked.txt'), '');
    writeFileSync(inDirectory('ca.cnf'), '[ca]\ndefault_ca=own\n[own]\ndatabase=revoked.txt\ndefault_md=sha256\n');
    const asAuthority = (command: string) =>
      execFileSync('openssl', `ca -config ca.cnf -cert own.pem -keyfile key.pem ${command}`.split(' '), {
        cwd: postgres.dataDir,
        stdio: 'pipe',
      });
    const connect = () => {
      asAuthority('-gencrl -crldays 1 -out crl.pem');
      return isEncrypted('localhost', 'sslmode=verify-full&sslrootcert=own.pem&sslcrl=crl.pem');
    };
    expect(await connect()).toBe(true);
    asAuthority('-revoke own.pem');
    await expect(connect()).rejects.toThrow(/revoked/);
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

const authentication = (code: number, text = '') =>
  Buffer.concat([Buffer.from([82, 0, 0, 0, 8 + text.length, 0, 0, 0, code]), Buffer.from(text)]);
const READY = Buffer.from('Z\0\0\0\x05I');

it.each([
  ['asks for the password itself', [authentication(3)], /require_auth/],
  ['skips its half of SCRAM', [authentication(10, 'SCRAM-SHA-256\0\0'), authentication(0), READY], /did not prove/],
])('gives nothing to a server that %s', async (_, messages, fault) => {
  let heard = '';
  const server = createServer((socket) => {
    socket.on('error', () => undefined).on('data', (chunk) => (heard += chunk.toString()));
    socket.once('data', () => socket.write(Buffer.concat(messages)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `postgres://me:hunter2@127.0.0.1:${(server.address() as AddressInfo).port}/app?require_auth=scram-sha-256`;
  await expect(queryOnce(url, 'select')).rejects.toThrow(fault);
  await once(server.close(), 'close');
  expect(heard).not.toContain('hunter2');
});

it('prefers TLS for another machine when the URL does not say', () => {
  expect(parseDatabaseUrl('postgres://db.example/app')).toMatchObject({
    ssl: { rejectUnauthorized: false },
    tlsOptional: true,
  });
});
