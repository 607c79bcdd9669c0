import { defineError } from '../api-error';

export const databaseUnavailable = defineError(
  { code: 'PGRST000', status: 503, meaning: 'PostgreSQL cannot be reached, or the connection broke.' },
  () => ({ message: 'The database is not reachable', hint: 'Try again shortly.', headers: { 'Retry-After': '1' } }),
);

export const poolTimeout = defineError(
  { code: 'PGRST003', status: 504, meaning: 'No database connection became free in time.' },
  () => ({ message: 'Every database connection stayed busy for too long', hint: 'Try again, or enlarge the pool.' }),
);

export const internal = defineError(
  { code: 'RG000', status: 500, meaning: 'A fault in Rowgate. The server log has the cause.' },
  () => ({ message: 'The server failed to answer this request', hint: 'The server log has the cause.' }),
);
