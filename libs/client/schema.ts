import type { PostgrestClient, PostgrestFilterBuilder, PostgrestQueryBuilder } from '@supabase/postgrest-js';

export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined };

export type AnyRow = Record<string, unknown>;

/** The version of PostgREST whose features postgrest-js may offer. */
export interface Protocol {
  PostgrestVersion: '13';
}

interface ViewTypes {
  Row: AnyRow;
  Relationships: {
    foreignKeyName: string;
    columns: string[];
    referencedRelation: string;
    referencedColumns: string[];
  }[];
}

/** One schema of a generated `Database`. */
export interface SchemaTypes {
  Tables: Record<string, ViewTypes & { Insert: AnyRow; Update: AnyRow }>;
  Views: Record<string, ViewTypes>;
  Functions: Record<string, { Args: AnyRow; Returns: unknown }>;
}

/** The `Database` that postgrest-js assumes when it is given none, and under which it checks nothing. */
export type Untyped = PostgrestClient extends PostgrestClient<infer Database> ? Database : never;

export type SchemaName<Database> = Exclude<keyof Database, '__InternalSupabase'> & string;
export type DefaultSchema<Database> = Database extends {
  __InternalSupabase: { DefaultSchema: infer Name extends string };
}
  ? string extends keyof Database
    ? 'public'
    : Name
  : 'public' extends SchemaName<Database>
    ? 'public'
    : SchemaName<Database>;
export type SchemaOf<Database, Name> = Name extends keyof Database ? Extract<Database[Name], SchemaTypes> : never;

export type RelationName<Schema extends SchemaTypes> = (keyof Schema['Tables'] | keyof Schema['Views']) & string;

export type RelationOf<Schema extends SchemaTypes, Name extends string> = Name extends keyof Schema['Tables']
  ? Schema['Tables'][Name]
  : Schema['Views'][Name];

export type RowOf<Schema extends SchemaTypes, Name extends string> = RelationOf<Schema, Name>['Row'];

type ComputedField<Schema extends SchemaTypes, Row> = {
  [Key in keyof Row & keyof Schema['Functions']]: Schema['Functions'][Key] extends { Args: { '': Row } } ? Key : never;
}[keyof Row & keyof Schema['Functions']];

/** What `*` gives: a row without its computed fields. */
export type StoredRow<Schema extends SchemaTypes, Name extends string> = string extends keyof RowOf<Schema, Name>
  ? RowOf<Schema, Name>
  : [ComputedField<Schema, RowOf<Schema, Name>>] extends [never]
    ? RowOf<Schema, Name>
    : Omit<RowOf<Schema, Name>, ComputedField<Schema, RowOf<Schema, Name>>>;

export type Written<Schema extends SchemaTypes, Name extends string, Kind extends 'Insert' | 'Update'> =
  RelationOf<Schema, Name> extends Record<Kind, infer Values> ? Values : never;

type Builder<Schema extends SchemaTypes, Name extends string> = PostgrestQueryBuilder<
  Protocol,
  Schema,
  RelationOf<Schema, Name>,
  Name
>;

/** Null where the project's `defaultReturn` is `minimal`, or the caller may not read the table. */
type Returning<Schema extends SchemaTypes, Name extends string, Method> = PostgrestFilterBuilder<
  Protocol,
  Schema,
  RowOf<Schema, Name>,
  StoredRow<Schema, Name>[] | null,
  Name,
  RelationOf<Schema, Name>['Relationships'],
  Method
>;

interface WriteOptions {
  count?: 'exact' | 'planned' | 'estimated';
}

interface InsertOptions extends WriteOptions {
  defaultToNull?: boolean;
}

/** postgrest-js's builder, but for its types of writes: a project answers those with their rows, without `select`. */
export interface TableBuilder<Schema extends SchemaTypes, Name extends string> {
  select: Builder<Schema, Name>['select'];
  insert(
    values: Written<Schema, Name, 'Insert'> | Written<Schema, Name, 'Insert'>[],
    options?: InsertOptions,
  ): Returning<Schema, Name, 'POST'>;
  upsert(
    values: Written<Schema, Name, 'Insert'> | Written<Schema, Name, 'Insert'>[],
    options?: InsertOptions & { onConflict?: string; ignoreDuplicates?: boolean },
  ): Returning<Schema, Name, 'POST'>;
  update(values: Written<Schema, Name, 'Update'>, options?: WriteOptions): Returning<Schema, Name, 'PATCH'>;
  delete(options?: WriteOptions): Returning<Schema, Name, 'DELETE'>;
}
