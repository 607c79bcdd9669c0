import { defineError } from '../api-error';

export const openApiDisabled = defineError(
  { code: 'PGRST126', status: 404, meaning: 'The OpenAPI document is turned off.' },
  () => ({ message: 'This server does not describe its API', hint: 'The setting openapi-mode is "disabled".' }),
);
