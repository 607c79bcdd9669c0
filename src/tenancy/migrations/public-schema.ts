import type { Node } from 'libpg-query';

/** The parse tree's fields that hold a dotted name, schema first. */
const QUALIFIED_NAME_FIELDS = new Set(['funcname', 'names', 'typeName', 'objname', 'defnames', 'domainname', 'items']);

function isPublic(node: Node | undefined): boolean {
  if (!node) return false;
  return (
    ('String' in node && node.String.sval === 'public') || ('A_Const' in node && node.A_Const.sval?.sval === 'public')
  );
}

function listsPublicSchema(node: Node): boolean {
  if ('GrantStmt' in node) {
    const { objtype, targtype, objects = [] } = node.GrantStmt;
    return (objtype === 'OBJECT_SCHEMA' || targtype === 'ACL_TARGET_ALL_IN_SCHEMA') && objects.some(isPublic);
  }
  if ('DefElem' in node) {
    const { defname, arg } = node.DefElem;
    return defname === 'schemas' && arg !== undefined && 'List' in arg && (arg.List.items ?? []).some(isPublic);
  }
  if ('VariableSetStmt' in node) {
    const { name, args = [] } = node.VariableSetStmt;
    return name === 'search_path' && args.some(isPublic);
  }
  return false;
}

/** Whether a statement names the schema `public`. Some such statements would succeed and do nothing. */
export function namesPublicSchema(statement: Node): boolean {
  const pending: object[] = [statement];
  for (let tree = pending.pop(); tree; tree = pending.pop()) {
    if (listsPublicSchema(tree as Node)) return true;
    for (const [field, value] of Object.entries(tree) as [string, unknown][]) {
      if (field === 'schemaname' && value === 'public') return true;
      if (QUALIFIED_NAME_FIELDS.has(field) && Array.isArray(value) && value.length > 1) {
        const [first] = value as Node[];
        if (first && 'String' in first && isPublic(first)) return true;
      }
      if (typeof value === 'object' && value !== null) pending.push(value);
    }
  }
  return false;
}
