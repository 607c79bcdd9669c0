export { PostgrestError } from '@supabase/postgrest-js';
export { createClient, RowgateClient } from './client';
export type { ClientOptions } from './connection';
export type * from './documents';
export type { Json, RelationName, RowOf, SchemaTypes } from './schema';
