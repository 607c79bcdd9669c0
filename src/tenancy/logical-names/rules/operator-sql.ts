import { errors } from '@rowgate/errors';
import type { CreateSchemaStmt, Node, PublicationObjSpec, RenameStmt } from 'libpg-query';
import { escapeIdentifier as quote, escapeLiteral } from 'pg';
import { EXTENSIONS_SCHEMA, furtherPrefixOf, physicalSchema, rolesOf } from '@tenancy/control';
import { createSchemaSql, STANDARD_SCHEMAS } from '@tenancy/project-schemas';
import type { Parsed, Scope } from '../scope';
import { nodesOf, partsOf } from '../tree';

/** Stands for a statement that is left out. It is as valid inside a block as outside. */
export const NOTHING = `do 'begin end'`;
export const REALTIME_PUBLICATION = 'supabase_realtime';

const LONGEST_NAME = 63;
const THERE_FROM_THE_START: readonly string[] = ['public', ...STANDARD_SCHEMAS];

/** One statement that runs PL/pgSQL as the control user. `declarations` are worked out before that, as the owner. */
function asOperator({ names }: Scope, body: string, declarations = ''): string {
  const back = `set local role ${quote(rolesOf(names.project).owner)}`;
  return `do ${escapeLiteral(`declare ${declarations} begin set local role none; ${body}; ${back}; end`)}`;
}

function newSchema({ names }: Scope, line: number, logical: string): string {
  const { id } = names.project;
  if (!names.ownSchemas.has(logical)) {
    throw errors.migrationRefused(line, `a project cannot have a schema named "${logical}"`, 'Choose another name.');
  }
  const room = LONGEST_NAME - furtherPrefixOf(id).length;
  if (Buffer.byteLength(logical) > room) {
    const reason = `the name of the schema "${logical}" is longer than the ${room} bytes that this project's id leaves`;
    throw errors.migrationRefused(line, reason, 'Use a shorter name, or a project with a shorter id.');
  }
  return quote(physicalSchema(id, logical));
}

function createSchema(scope: Scope, line: number, statement: CreateSchemaStmt): string {
  const { schemaname: logical, schemaElts, if_not_exists: mayExist } = statement;
  if (logical === undefined || schemaElts) {
    const hint = 'Write CREATE SCHEMA with only its name, and create its objects in statements of their own.';
    throw errors.migrationRefused(line, 'this form of CREATE SCHEMA is not supported', hint);
  }
  if (logical === EXTENSIONS_SCHEMA) return NOTHING;
  const isMissing = `to_regnamespace(${escapeLiteral(newSchema(scope, line, logical))}) is null`;
  const condition = mayExist || THERE_FROM_THE_START.includes(logical) ? isMissing : 'true';
  return asOperator(scope, `if ${condition} then ${createSchemaSql(scope.names.project, logical)}; end if`);
}

function renameSchema(scope: Scope, line: number, { subname = '', newname = '' }: RenameStmt): string | undefined {
  const old = scope.names.schema(subname);
  return old && asOperator(scope, `alter schema ${quote(old)} rename to ${newSchema(scope, line, newname)}`);
}

/** A name that `format` is yet to fill in brings its own quotes. */
const quoteIfNeeded = (name: string): string => (/^[a-z_][a-z\d_]*$/.test(name) ? name : quote(name));

/** SQL for the tables that one entry of a publication lists. */
function publishedBy({ names }: Scope, line: number, { pubtable, name = '' }: PublicationObjSpec): string {
  if (!pubtable) {
    const schema = escapeLiteral(quote(names.schema(name) ?? name));
    return `array(select oid::regclass from pg_class where relnamespace = ${schema}::regnamespace and relkind in ('r', 'p'))`;
  }
  if (pubtable.columns ?? pubtable.whereClause) {
    const hint = 'Publish the whole table. Its grants and policies decide who sees what.';
    throw errors.migrationRefused(line, 'a publication cannot list columns or filter rows', hint);
  }
  const { schemaname, relname = '' } = pubtable.relation ?? {};
  const schema =
    schemaname && (names.qualifier(schemaname, relname, { isRelation: true, isQuoted: false }) ?? schemaname);
  return `array[${escapeLiteral((schema ? [schema, relname] : [relname]).map(quoteIfNeeded).join('.'))}::regclass]`;
}

/** A real publication would be one for the whole database, so each project's tables are only recorded. */
function recordPublication(scope: Scope, line: number, node: Node): string | undefined {
  const created = 'CreatePublicationStmt' in node ? node.CreatePublicationStmt : undefined;
  const altered = 'AlterPublicationStmt' in node ? node.AlterPublicationStmt : undefined;
  const dropped = 'DropStmt' in node && node.DropStmt.removeType === 'OBJECT_PUBLICATION' ? node.DropStmt : undefined;
  if (((created ?? altered)?.pubname ?? partsOf(dropped?.objects).join()) !== REALTIME_PUBLICATION) return undefined;
  if (altered && !altered.pubobjects) return NOTHING;

  const listed = [...nodesOf(node, 'PublicationObjSpec')].map((entry) => publishedBy(scope, line, entry));
  const tables = [created?.for_all_tables ? 'array[null::regclass]' : 'array[]::regclass[]', ...listed].join(' || ');
  const id = escapeLiteral(scope.names.project.id);
  const forget = `delete from rowgate.published_tables where project_id = ${id}`;
  const add = `insert into rowgate.published_tables select ${id}, unnest(listed) on conflict do nothing`;
  const bodies = { AP_AddObjects: add, AP_DropObjects: `${forget} and relation = any (listed)` };
  const action = altered?.action ?? 'AP_SetObjects';
  const body = action === 'AP_SetObjects' ? `${forget}; ${add}` : bodies[action];
  return asOperator(scope, body, `listed regclass[] := ${tables};`);
}

/** Why a statement about something that all projects share is left out. An empty reason is not worth telling. */
function sharedSubject({ names }: Scope, node: Node): string | undefined {
  if ('CommentStmt' in node) {
    const { objtype, object } = node.CommentStmt;
    const isOnExtensions = objtype === 'OBJECT_SCHEMA' && partsOf(object && [object]).join() === EXTENSIONS_SCHEMA;
    return objtype === 'OBJECT_EXTENSION' || isOnExtensions ? '' : undefined;
  }
  const movesExtension =
    'AlterObjectSchemaStmt' in node && node.AlterObjectSchemaStmt.objectType === 'OBJECT_EXTENSION';
  if (movesExtension || ('DropStmt' in node && node.DropStmt.removeType === 'OBJECT_EXTENSION')) {
    return 'an extension serves every project';
  }
  const [name = '', schema = ''] =
    'CreateFunctionStmt' in node ? partsOf(node.CreateFunctionStmt.funcname).reverse() : [];
  return names.isSharedFunction(schema, name) ? `auth.${name}() serves every project` : undefined;
}

/** What runs in place of a statement that the project's owner has no right to run. Undefined for any other. */
export function operatorSql(scope: Scope, { sql, node }: Parsed): string | undefined {
  if (scope.place === 'function') return undefined;
  const line = sql.lineOf();
  if ('CreateSchemaStmt' in node) return createSchema(scope, line, node.CreateSchemaStmt);
  if ('RenameStmt' in node && node.RenameStmt.renameType === 'OBJECT_SCHEMA') {
    return renameSchema(scope, line, node.RenameStmt);
  }
  if ('CreateExtensionStmt' in node) {
    // A block may be ready for an extension that is missing.
    const isAvailable = scope.names.database.availableExtensions.has(node.CreateExtensionStmt.extname ?? '');
    if (scope.place === 'block' && !isAvailable) return undefined;
    scope.install(node.CreateExtensionStmt);
    return NOTHING;
  }
  const reason = sharedSubject(scope, node);
  if (reason) scope.warn(line, `this statement is left out, because ${reason}`);
  return reason === undefined ? recordPublication(scope, line, node) : NOTHING;
}
