import { defineError } from '../api-error';

export const notAVector = defineError(
  { code: 'RG520', status: 400, meaning: 'A distance was asked of a column that holds no vectors.' },
  (column: string, type: string) => ({
    message: `"${column}" has the type ${type}, so it has no distance to a vector`,
    hint: 'Name a column of the type vector, halfvec, real[] or double precision[].',
  }),
);

export const wrongDimensions = defineError(
  { code: 'RG521', status: 400, meaning: 'A vector has more or fewer numbers than those of its column.' },
  (path: string, expected: number, given: number) => ({
    message: `Expected a vector of ${expected} numbers at ${path}, not ${given}`,
    details: path,
  }),
);
