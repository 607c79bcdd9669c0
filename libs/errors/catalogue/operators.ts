import { defineError } from '../api-error';

export const extensionMissing = defineError(
  { code: 'RG820', status: 400, meaning: 'An operator needs a PostgreSQL extension that is not installed.' },
  (operator: string, extension: string) => ({
    message: `The operator ${operator} needs the PostgreSQL extension "${extension}", which is not installed`,
    hint: `Install it in a migration: CREATE EXTENSION "${extension}";`,
  }),
);

export const extensionOutOfReach = defineError(
  { code: 'RG821', status: 400, meaning: "An operator's extension is in a schema that the role may not use." },
  (operator: string, extension: string) => ({
    message: `The operator ${operator} needs the extension "${extension}", which is in a schema that this role may not use`,
    hint: 'Grant the role USAGE on that schema, or install the extension in a schema that it may use.',
  }),
);

export const operatorColumnType = defineError(
  { code: 'RG822', status: 400, meaning: "An operator does not apply to the column's type." },
  (operator: string, column: string, type: string, types: readonly string[]) => ({
    message: `The operator ${operator} does not apply to "${column}", which has the type ${type}`,
    hint: `Name a column of one of these types: ${types.join(', ')}.`,
  }),
);

export const missingOperand = defineError(
  { code: 'RG823', status: 400, meaning: 'An operator lacks one of its operands.' },
  (operator: string, operand: string, all: readonly string[]) => ({
    message: `The operator ${operator} needs its ${operand}`,
    hint: `Write ${operator}(${all.slice(1).join(',')}).${all[0] ?? ''} in a URL, or give an object with ${all.join(' and ')}.`,
  }),
);

export const invalidOperand = defineError(
  { code: 'RG824', status: 400, meaning: 'An operand is malformed, or does not suit its column.' },
  (operator: string, operand: string, problem: string) => ({ message: `"${operand}" of ${operator} ${problem}` }),
);

export const unknownPluginOperator = defineError(
  { code: 'RG825', status: 400, meaning: 'No plugin has an operator or a distance of this name.' },
  (name: string, known: readonly string[]) => ({
    message: `No plugin offers "${name}" here`,
    hint: `Use one of ${known.join(', ')}.`,
  }),
);
