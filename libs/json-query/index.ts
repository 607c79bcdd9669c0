export { DocumentNode } from './document-node';
export { Joins } from './joins';
export { type FieldOperator, FIELD_OPERATORS } from './operators';
export { parseDocument } from './parse-document';
export { ParseContext } from './parse-context';
export { parseSelection, SELECTION_KEYS } from './selection';
export { parseWhere } from './where';
