import { defineError } from '../api-error';

export const databaseUnavailable = defineError(
  { code: 'PGRST000', status: 503, meaning: 'PostgreSQL cannot be reached, or the connection broke.' },
  () => ({ message: 'The database is not reachable', hint: 'Try again shortly.', headers: { 'Retry-After': '1' } }),
);

export const outcomeUnknown = defineError(
  { code: 'RG001', status: 503, meaning: 'The connection to PostgreSQL broke while a write may have been committing.' },
  // No Retry-After, which some clients take as leave to send the write again.
  () => ({
    message: 'The database connection broke, and it is not known whether this write was committed',
    hint: 'Check before sending it again. A write with an Idempotency-Key is safe to repeat.',
  }),
);

export const poolTimeout = defineError(
  { code: 'PGRST003', status: 504, meaning: 'No database connection became free in time.' },
  () => ({ message: 'Every database connection stayed busy for too long', hint: 'Try again, or enlarge the pool.' }),
);

export const internal = defineError(
  { code: 'RG000', status: 500, meaning: 'A fault in Rowgate. The server log has the cause.' },
  () => ({ message: 'The server failed to answer this request', hint: 'The server log has the cause.' }),
);
