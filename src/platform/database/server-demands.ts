import { TLSSocket } from 'node:tls';
import type { Client, Connection } from 'pg';
import type { AuthMethod, Demands, SessionKind } from '@platform/config';

const SESSION_STATE = `
  select pg_catalog.pg_is_in_recovery() as standby,
         pg_catalog.current_setting('transaction_read_only') = 'on' as "readOnly"`;

/**
 * Breaks off a login that is weaker than `channel_binding` or `require_auth` allows, before pg answers the server:
 * one that asks for less may be an impostor who is after the password.
 */
export function guardLogin(connection: Connection, { channelBinding, authMethods }: Demands): void {
  let asked: AuthMethod | undefined;
  let serverProved = false;
  const refuse = (reason: string): void => {
    connection.stream.destroy();
    connection.emit('error', new Error(reason));
  };
  const check = (method: AuthMethod, binds = false): void => {
    asked = method;
    if (channelBinding && !binds) {
      refuse('The URL has channel_binding=require, and the server offers no login by SCRAM that is bound to TLS');
    } else if (authMethods?.includes(method) === false) {
      refuse(`The server's way to log in is "${method}", which the URL's require_auth does not allow`);
    }
  };
  connection.prependListener('authenticationCleartextPassword', () => check('password'));
  connection.prependListener('authenticationMD5Password', () => check('md5'));
  connection.prependListener('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    check('scram-sha-256', connection.stream instanceof TLSSocket && mechanisms.includes('SCRAM-SHA-256-PLUS'));
  });
  // pg fails the login if this proof is wrong, but not if it never comes.
  connection.prependListener('authenticationSASLFinal', () => (serverProved = true));
  connection.prependOnceListener('readyForQuery', () => {
    if (asked === undefined) check('none');
    else if (asked === 'scram-sha-256' && !serverProved) refuse('The server did not prove that it knows the password');
  });
}

/** Throws unless the session is of the kind that `target_session_attrs` names. */
export async function checkSession(client: Client, kind: SessionKind, timeoutMs: number | undefined): Promise<void> {
  const query = { text: SESSION_STATE, query_timeout: timeoutMs };
  const [state] = (await client.query<{ standby: boolean; readOnly: boolean }>(query)).rows;
  const kinds = [state?.standby ? 'standby' : 'primary', state?.readOnly ? 'read-only' : 'read-write'];
  if (kinds.includes(kind)) return;
  throw new Error(`The URL has target_session_attrs=${kind}, and the server is a ${kinds.join(' that is ')}`);
}
