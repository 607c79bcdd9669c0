import { defineError } from '../api-error';

export const projectNotFound = defineError(
  { code: 'RG401', status: 404, meaning: 'No project has this id.' },
  (id: string) => ({ message: `There is no project "${id}"` }),
);
