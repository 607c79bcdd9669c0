export { namedArguments, positionalArguments } from './arguments';
export { DocumentNode } from './document-node';
export { asText, parseField } from './field';
export { Joins } from './joins';
export { type FieldOperator, FIELD_OPERATORS, operatorName } from './operators';
export {
  ANSWER_RULES,
  DOCUMENT_RULES,
  parseDocument,
  readAnswer,
  readDocument,
  readOperations,
  readTree,
} from './parse-document';
export { ParseContext } from './parse-context';
export { fieldOperators } from './plugins';
export { type DocumentOptions, OPERATION_TYPES, type ParsedQuery, parseQuery } from './query';
export { checkRowKeys } from './rows';
export { parseSelection, SELECTION_KEYS } from './selection';
export { parseWhere } from './where';
export type { MetaHeaders, Wishes } from './meta';
export { RefSource } from './ref-source';
export { fillRefs, parseRefs, type Ref } from './refs';
export * from './transaction';
