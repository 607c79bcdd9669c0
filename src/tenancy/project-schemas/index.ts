export { createSchemaSql } from './create-schema';
export { installExtension, MisplacedExtensionError } from './extensions';
export { ensureStandard, type Standard, STANDARD_SCHEMAS, standardFor } from './standard-objects';
export { openTables, startAsSupabase } from './supabase';
