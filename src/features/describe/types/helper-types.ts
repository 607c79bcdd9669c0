import { literal } from './syntax';

/** A type that finds a name in a section of the main schema, or of the one that `{ schema }` picks. */
function lookUp(helper: string, section: string): string {
  return `export type ${helper}<
  Where extends keyof ${section}<MainSchema> | { schema: SchemaName },
  Name extends Where extends { schema: infer Schema extends SchemaName } ? keyof ${section}<Schema> : never = never,
> = Where extends { schema: infer Schema extends SchemaName }
  ? At<${section}<Schema>, Name>
  : At<${section}<MainSchema>, Where>;`;
}

/** The types that code written for Supabase's generated file imports. */
export function helperTypes(mainSchema: string): string[] {
  return [
    `type SchemaName = Exclude<keyof Database, "__InternalSupabase">;
type MainSchema = ${literal(mainSchema)};
type At<Owner, Key> = Key extends keyof Owner ? Owner[Key] : never;
type Parts<Relations, Part extends string> = {
  [Name in keyof Relations as Part extends keyof Relations[Name] ? Name : never]: At<Relations[Name], Part>;
};
type RelationsIn<Schema extends SchemaName> = Database[Schema]["Tables"] & Database[Schema]["Views"];
type RowsIn<Schema extends SchemaName> = Parts<RelationsIn<Schema>, "Row">;
type InsertsIn<Schema extends SchemaName> = Parts<RelationsIn<Schema>, "Insert">;
type UpdatesIn<Schema extends SchemaName> = Parts<RelationsIn<Schema>, "Update">;
type EnumsIn<Schema extends SchemaName> = Database[Schema]["Enums"];
type CompositesIn<Schema extends SchemaName> = Database[Schema]["CompositeTypes"];`,
    lookUp('Tables', 'RowsIn'),
    lookUp('TablesInsert', 'InsertsIn'),
    lookUp('TablesUpdate', 'UpdatesIn'),
    lookUp('Enums', 'EnumsIn'),
    lookUp('CompositeTypes', 'CompositesIn'),
  ];
}
