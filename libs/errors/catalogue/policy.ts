import { type ApiError, defineError } from '../api-error';

export const invalidPolicy = defineError(
  { code: 'RG760', status: 400, meaning: 'The access policy is malformed, or does not fit the schema.' },
  (problem: string) => ({ message: `The policy is invalid: ${problem}`, hint: 'Nothing was saved.' }),
);

export const ruleOutOfDate = defineError(
  { code: 'RG761', status: 403, meaning: "A table's access rule no longer fits the schema, so the table is closed." },
  (table: string, cause?: ApiError) => ({
    message: `The access rule of "${table}" does not fit the schema`,
    hint: 'The owner of the project must mend the rule. Saving a policy again says what is wrong with it.',
    cause,
  }),
);

export const rowOutsideFilter = defineError(
  { code: 'RG762', status: 403, meaning: "A write would make or change a row outside the caller's row filter." },
  () => ({ message: 'The write reaches a row outside those that you may write', hint: 'Nothing was written.' }),
);

export const columnNotWritable = defineError(
  { code: 'RG763', status: 403, meaning: 'The access policy lets the caller read a column, but not write it.' },
  (action: string, table: string, column: string) => ({
    message: `You may not ${action} "${column}" of "${table}"`,
    hint: 'Leave the column out.',
  }),
);

export const notProvablySafe = defineError(
  { code: 'RG764', status: 403, meaning: 'The request might get round an access rule, so it is refused.' },
  (what: string) => ({
    message: `${what} could show what is hidden from you`,
    hint: 'Ask for columns and embeds instead.',
  }),
);

export const policyDenies = defineError(
  { code: 'RG765', status: 403, meaning: "The project's access policy does not let this caller do this." },
  (action: string, name: string, hint: string) => ({
    message: `The access policy does not let you ${action} "${name}"`,
    hint,
  }),
);

export const shapeNotAllowed = defineError(
  { code: 'RG766', status: 403, meaning: "The request's shape is not on the key's allow-list." },
  () => ({
    message: 'This key may only send requests of the shapes that were recorded for it',
    hint: "Set the key's allow-list to record, send the request once, and enforce it again.",
  }),
);

export const allowListFull = defineError(
  { code: 'RG767', status: 409, meaning: "The key's allow-list has no room for the request's shape." },
  (shapes: number, characters: number) => ({
    message: `An allow-list holds ${shapes} shapes, of ${characters} characters each at most`,
    hint: 'Clear the list, and record only what the application sends.',
  }),
);

export const sharesScopedRows = defineError(
  { code: 'RG769', status: 403, meaning: 'The table shares rows by inheritance with one that a hook scopes.' },
  (table: string) => ({
    message: `"${table}" shares rows with a table that has a scope, so it is closed`,
    hint: 'The application must declare it as a resource of its own.',
  }),
);

export const noPolicy = defineError(
  { code: 'RG768', status: 404, meaning: 'The project has no access policy.' },
  (projectId: string) => ({ message: `The project "${projectId}" has no access policy`, hint: 'Save one with PUT.' }),
);
