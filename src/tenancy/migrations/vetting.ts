import { errors } from '@rowgate/errors';
import { isConcurrent } from './concurrently';
import { halvesOf } from './halves';
import { readScript } from './psql-script';
import { splitStatements, type Statement } from './statements';

const ROLE_SETTINGS = new Set(['role', 'session_authorization']);
const SAVEPOINT_KINDS = new Set(['TRANS_STMT_SAVEPOINT', 'TRANS_STMT_RELEASE', 'TRANS_STMT_ROLLBACK_TO']);
const BEGIN_KINDS = new Set(['TRANS_STMT_BEGIN', 'TRANS_STMT_START']);

const EMPTIES_PATH = /^select pg_catalog\.set_config\('search_path', '', false\)$/i;
const DUMP_HEADER = /^-- PostgreSQL database dump$/m;
/** A dump sets these for a session of its own. Some exist only in other versions of PostgreSQL. */
const DUMP_SETTING = /^(\w+_timeout|client_\w+|default_(tablespace|table_access_method|with_oids)|row_security)$/;

const kindOf = ({ node }: Statement): string | undefined =>
  'TransactionStmt' in node ? node.TransactionStmt.kind : undefined;

export const isCommit = (statement: Statement): boolean => kindOf(statement) === 'TRANS_STMT_COMMIT';
export const isBegin = (statement: Statement): boolean => BEGIN_KINDS.has(kindOf(statement) ?? '');

export const addsEnumValue = ({ node }: Statement): boolean =>
  'AlterEnumStmt' in node && node.AlterEnumStmt.oldVal === undefined;

function isDumpSetting({ node, text }: Statement): boolean {
  return EMPTIES_PATH.test(text) || ('VariableSetStmt' in node && DUMP_SETTING.test(node.VariableSetStmt.name ?? ''));
}

/** The statements of a migration's text that are to run, if each is fit for a migration. */
export async function readMigration(text: string): Promise<Statement[]> {
  const { sql, copies } = readScript(text);
  const all = await splitStatements((await halvesOf(sql)).up);
  const isDump = DUMP_HEADER.test(sql) || all.some((statement) => EMPTIES_PATH.test(statement.text));
  const statements = all
    .filter((statement) => !(isDump && isDumpSetting(statement)))
    .map((statement) =>
      'CopyStmt' in statement.node ? { ...statement, data: copies.get(statement.line) } : statement,
    );
  refuseLooseTransactions(statements);
  statements.forEach(refuseRoleChange);
  return statements;
}

/** A `COMMIT` with no `BEGIN` is how other tools are made to run an index or an enum's value outside their transaction. */
function refuseLooseTransactions(statements: readonly Statement[]): void {
  const excused = statements.some((statement) => isConcurrent(statement) || addsEnumValue(statement));
  const refuse = ({ line }: Statement): never => {
    throw errors.migrationRefused(
      line,
      'a migration is one transaction, and cannot begin or end another',
      'Remove the statement, or split the migration in two. Each BEGIN with its COMMIT is fine.',
    );
  };
  let open: Statement | undefined;
  for (const statement of statements) {
    const kind = kindOf(statement);
    if (kind === undefined || SAVEPOINT_KINDS.has(kind)) continue;
    if (!isBegin(statement) && !(isCommit(statement) && (open ?? excused))) refuse(statement);
    open = isBegin(statement) ? statement : undefined;
  }
  if (open && !excused) refuse(open);
}

function refuseRoleChange({ node, line }: Statement): void {
  if ('VariableSetStmt' in node && ROLE_SETTINGS.has(node.VariableSetStmt.name ?? '')) {
    throw errors.migrationRefused(line, "a migration runs as the project's owner role", 'Remove the change of role.');
  }
}
