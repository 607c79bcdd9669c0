export { SchemaSource, type SchemaView } from './schema-source';
export { SchemaModule } from './schema.module';
