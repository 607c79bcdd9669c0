import { defineError } from '../api-error';

export const schemaUnavailable = defineError(
  { code: 'PGRST002', status: 503, meaning: 'The schema could not be read from the database.' },
  () => ({
    message: 'The schema could not be read from the database',
    hint: 'Try again shortly. The server log has the cause.',
    headers: { 'Retry-After': '1' },
  }),
);
