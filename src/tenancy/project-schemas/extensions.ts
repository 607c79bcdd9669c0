import type { CreateExtensionStmt, Node } from 'libpg-query';
import { escapeIdentifier as quote, escapeLiteral } from 'pg';
import { CHANGE_CHANNEL } from '@platform/database';
import { EXTENSIONS_SCHEMA, lock, type Session } from '@tenancy/control';

export class MisplacedExtensionError extends Error {
  readonly cure: string;

  constructor(name: string, schema: string) {
    super(`the extension "${name}" is installed in the schema "${schema}", where projects do not look`);
    this.cure = `As its owner, run: ALTER EXTENSION ${quote(name)} SET SCHEMA ${EXTENSIONS_SCHEMA};`;
  }
}

/**
 * Installs an extension for the whole database, as the current role. An extension that a project owned would take
 * other projects' columns with it when that project is dropped.
 */
export async function installExtension(session: Session, statement: CreateExtensionStmt): Promise<void> {
  const name = statement.extname ?? '';
  const { rows } = await session.query<{ installedIn: string | null; fixedSchema: string | null }>(
    `select (select nspname from pg_extension join pg_namespace n on n.oid = extnamespace where extname = $1) as "installedIn",
            (select max(schema::text) from pg_available_extension_versions where name = $1) as "fixedSchema"`,
    [name],
  );
  const { installedIn = null, fixedSchema = null } = rows[0] ?? {};
  if (installedIn === (fixedSchema ?? EXTENSIONS_SCHEMA) || installedIn === 'pg_catalog') return;
  if (installedIn !== null) throw new MisplacedExtensionError(name, installedIn);

  const version = option(statement, 'new_version');
  await lock(session, 'extensions');
  await session.query(
    [
      `create extension if not exists ${quote(name)}`,
      fixedSchema === null ? `schema ${EXTENSIONS_SCHEMA}` : '',
      version && 'String' in version ? `version ${escapeLiteral(version.String.sval ?? '')}` : '',
      option(statement, 'cascade') ? 'cascade' : '',
    ].join(' '),
  );
  // Every project gains its operators.
  await session.query('select pg_notify($1, $2)', [CHANGE_CHANNEL, JSON.stringify({ kind: 'schema' })]);
}

function option({ options = [] }: CreateExtensionStmt, name: string): Node | undefined {
  return options.flatMap((node) => ('DefElem' in node ? [node.DefElem] : [])).find((it) => it.defname === name)?.arg;
}
