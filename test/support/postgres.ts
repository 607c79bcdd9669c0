import { startEmbeddedPostgres } from '@platform/embedded/embedded-postgres';
import type { ServerSettings } from '@platform/embedded/postmaster';
import { createTempDir } from './temp-dir';

const THROWAWAY = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off' };

/** A server of one's own, for tests that reconfigure or restart it. Most tests want `createDatabase`. */
export async function startPostgres(settings: ServerSettings = {}) {
  const dataDir = createTempDir();
  let server = await startEmbeddedPostgres(dataDir.path, { ...THROWAWAY, ...settings });
  const { url } = server;
  return {
    url,
    dataDir: dataDir.path,
    stop: () => server.stop(),
    /** Starts the stopped server again, at the same address. */
    start: async (changes: ServerSettings = {}) => {
      const { port } = new URL(url);
      server = await startEmbeddedPostgres(dataDir.path, { ...THROWAWAY, ...settings, ...changes, port });
    },
    remove: async () => {
      await server.stop();
      dataDir.remove();
    },
  };
}
