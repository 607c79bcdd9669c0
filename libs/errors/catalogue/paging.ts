import { defineError } from '../api-error';

const START_AGAIN = 'Pass on Rowgate-Next-Cursor unchanged, or start again with an empty cursor.';

export const invalidCursor = defineError(
  { code: 'RG720', status: 400, meaning: 'The cursor is damaged, or is not one that Rowgate gave.' },
  () => ({ message: 'The cursor cannot be read', hint: START_AGAIN }),
);

export const foreignCursor = defineError(
  { code: 'RG721', status: 400, meaning: 'The cursor belongs to another table, function or order.' },
  () => ({ message: 'The cursor was made for another table, function or order', hint: START_AGAIN }),
);

export const cannotPage = defineError(
  { code: 'RG722', status: 400, meaning: 'The request has a cursor, and something that a cursor cannot page.' },
  (what: string, hint?: string) => ({
    message: `A cursor cannot page ${what}`,
    hint: hint ?? 'Page with limit and offset instead.',
  }),
);

export const tiedPageEnd = defineError(
  { code: 'RG723', status: 400, meaning: 'A page ends between two rows that neither the order nor a key tells apart.' },
  () => ({
    message: 'The page ends between two rows that sort alike, so the next page would lose one',
    hint: 'Add columns to the order until no two rows share all their values.',
  }),
);

export const cursorTooLong = defineError(
  { code: 'RG724', status: 400, meaning: "The order's values in a page's last row do not fit in a header." },
  (most: number) => ({
    message: `The next cursor would be longer than ${most} characters`,
    hint: 'Order by columns with shorter values.',
  }),
);

export const misplacedGrouping = defineError(
  { code: 'RG730', status: 400, meaning: '`distinct`, `having` or an aggregate stands where it has no meaning.' },
  (what: string, where: string, hint: string) => ({ message: `${what} cannot be used ${where}`, hint }),
);

export const orderNotSelected = defineError(
  { code: 'RG731', status: 400, meaning: 'Distinct rows are sorted by a column that they do not have.' },
  (column: string) => ({
    message: `Distinct rows cannot be sorted by "${column}", which is not selected as it is`,
    hint: 'Select it, or give distinct a list of columns to get one row for each of their values.',
  }),
);
