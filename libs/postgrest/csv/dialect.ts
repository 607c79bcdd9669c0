import { errors } from '@rowgate/errors';

export type DecimalMark = '.' | ',';
export type DateOrder = 'dmy' | 'mdy';

/** What the sender has said about the file, in the parameters of its Content-Type. */
export interface Dialect {
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly dates?: DateOrder;
}

export type MediaParameters = ReadonlyMap<string, string>;

export const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|' };

export function readDialect(parameters: MediaParameters): Dialect {
  return {
    delimiter: choice(parameters, 'delimiter', DELIMITERS),
    decimal: choice<DecimalMark>(parameters, 'decimal', { point: '.', comma: ',' }),
    dates: choice<DateOrder>(parameters, 'dates', { dmy: 'dmy', mdy: 'mdy' }),
  };
}

/** A choice is given by its name or as itself: `delimiter=pipe` or `delimiter="|"`. */
function choice<T extends string>(
  parameters: MediaParameters,
  name: string,
  choices: Record<string, T>,
): T | undefined {
  const given = parameters.get(name);
  if (given === undefined) return undefined;
  const chosen = Object.entries(choices).find((spellings) => spellings.includes(given.toLowerCase()));
  if (!chosen) throw errors.badCsvParameter(name, given, Object.keys(choices));
  return chosen[1];
}
