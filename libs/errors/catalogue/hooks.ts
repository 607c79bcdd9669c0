import { defineError } from '../api-error';

export const invalidFields = defineError(
  { code: 'RG800', status: 422, meaning: "A resource's `changeset` hook refused a row. `details` names the fields." },
  (table: string, row: number, fields: Readonly<Record<string, readonly string[]>>) => ({
    message: `A row of "${table}" is not valid: ${Object.entries(fields)
      .map(([field, faults]) => `${field} ${faults.join(' and ')}`)
      .join('; ')}`,
    details: { table, row, fields },
  }),
);

export const refusedByHook = defineError(
  { code: 'RG801', status: 400, meaning: "A resource's hook threw an HTTP exception, whose status the answer takes." },
  (message: string) => ({ message }),
);

export const hookNeedsJson = defineError(
  {
    code: 'RG802',
    status: 406,
    meaning: 'Rows that pass through an `afterLoad` hook were asked for in another format than JSON.',
  },
  (table: string) => ({
    message: `The application transforms the rows of "${table}", so they come as JSON only`,
    hint: 'Accept application/json.',
  }),
);

export const hookCannotSee = defineError(
  {
    code: 'RG803',
    status: 400,
    meaning: "A query would read or write values where a resource's hook cannot see them.",
  },
  (table: string, what: string, hint: string) => ({
    message: `The application checks or transforms the rows of "${table}", which rules out ${what}`,
    hint,
  }),
);

export const unhandledParameter = defineError(
  { code: 'RG804', status: 400, meaning: "A resource's own URL parameter was used where it picks no rows." },
  (name: string) => ({
    message: `The parameter "${name}" picks rows, so it does not apply to an insert or a put`,
    hint: 'Leave it out.',
  }),
);
