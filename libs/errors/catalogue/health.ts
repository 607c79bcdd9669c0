import { defineError } from '../api-error';

export const notReady = defineError(
  { code: 'RG010', status: 503, meaning: 'A health check failed, or the instance is shutting down.' },
  (shuttingDown: boolean, checks: unknown) => ({
    message: shuttingDown ? 'This instance is shutting down' : 'This instance is not ready for requests',
    details: checks,
    hint: shuttingDown ? 'Use another instance.' : 'The server log says why a check is down.',
  }),
);
