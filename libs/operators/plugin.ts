import type { Json } from '@rowgate/ast';
import type { Fragment } from './fragment';

/** The type of what an operator is applied to. */
export interface ColumnType {
  /** Its name beneath all domains, such as `text`, `int4` or `geometry`. */
  readonly name: string;
  /** PostgreSQL's type modifier, such as a vector's dimension, or -1. */
  readonly modifier: number;
}

export interface OperandContext {
  readonly type: ColumnType;
  /** Answers 400. The problem reads on from the operand's name: "must be a number". */
  readonly refuse: (problem: string) => never;
}

/** Checks a value, and gives the text to bind. A value from a URL is always a string. */
export type OperandReader = (value: Exclude<Json, null>, context: OperandContext) => string;

export interface Operand<Name extends string = string> {
  readonly name: Name;
  /** Other keys for it, where the operands are given as an object. */
  readonly aliases?: readonly string[];
  readonly read: OperandReader;
  /** Makes the operand optional. */
  readonly default?: string;
}

/** All that a definition has to write SQL with. It runs once for a shape of request, and never sees a value. */
export interface SqlContext<Name extends string = string> {
  readonly column: Fragment;
  /** Placeholders. Cast each to the type that it should be read as. */
  readonly operands: Readonly<Record<Name, Fragment>>;
  /** The schema of the plugin's extension, or `pg_catalog` if it names none. */
  readonly schema: Fragment;
  readonly type: ColumnType;
}

export interface OperatorDefinition<Name extends string = string> {
  /** `column=name.value` in a URL, and `$name` in JSON. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** A few words for the OpenAPI document. */
  readonly description: string;
  /** The names of the column types that it applies to. Any type, if absent. */
  readonly types?: readonly string[];
  /** A URL has the first after the dot and the others in parentheses: `name(second,third).first`. */
  readonly operands: readonly [Operand<Name>, ...Operand<Name>[]];
  /** PostgreSQL settings for the transaction that uses it, given the version of the plugin's extension. */
  settings?(version: string): Readonly<Record<string, string>>;
  sql(context: SqlContext<Name>): Fragment;
}

/** Adds operators to URLs, JSON queries and policies. */
export interface OperatorPlugin {
  readonly name: string;
  /** The PostgreSQL extension without which its operators answer with what to install. */
  readonly extension?: string;
  /** The SQL of each is a condition. */
  readonly operators: readonly OperatorDefinition[];
  /** To sort by and to select. Each has one operand, and its SQL is a number that is smaller for nearer rows. */
  readonly distances?: readonly OperatorDefinition[];
}

/** Lets TypeScript know the names of the operands inside `sql`. */
export function defineOperator<Name extends string>(definition: OperatorDefinition<Name>): OperatorDefinition {
  return definition;
}
