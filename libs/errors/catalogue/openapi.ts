import { defineError } from '../api-error';

export const openApiDisabled = defineError(
  { code: 'PGRST126', status: 404, meaning: 'The OpenAPI document is turned off.' },
  () => ({ message: 'This server does not describe its API', hint: 'The setting openapi-mode is "disabled".' }),
);

export const unknownOpenApiFormat = defineError(
  { code: 'RG130', status: 400, meaning: 'The parameter `openapi` names no form of the document.' },
  (asked: string, choices: readonly string[]) => ({
    message: `The parameter openapi must be ${choices.join(' or ')}`,
    details: `It is ${JSON.stringify(asked)}.`,
  }),
);
