import { defineError } from '../api-error';

export const routeNotDeclared = defineError(
  { code: 'RG300', status: 403, meaning: 'The route does not declare who may call it, so nobody may.' },
  () => ({ message: 'This route declares no access rule' }),
);
