import { escapeIdentifier } from 'pg';

/** A function that the configuration names. */
export interface FunctionName {
  readonly schema?: string;
  readonly name: string;
}

export const callSql = ({ schema, name }: FunctionName): string =>
  `select ${schema === undefined ? '' : `${escapeIdentifier(schema)}.`}${escapeIdentifier(name)}()`;
