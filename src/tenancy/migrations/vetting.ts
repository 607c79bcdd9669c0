import { errors } from '@rowgate/errors';
import { namesPublicSchema } from './public-schema';
import type { Statement } from './statements';

const ROLE_SETTINGS = new Set(['role', 'session_authorization']);
const SAVEPOINT_KINDS = new Set(['TRANS_STMT_SAVEPOINT', 'TRANS_STMT_RELEASE', 'TRANS_STMT_ROLLBACK_TO']);

function transactionKind(statement: Statement | undefined): string | undefined {
  return statement && 'TransactionStmt' in statement.node ? statement.node.TransactionStmt.kind : undefined;
}

/** The statements to run: those inside a wrapping `BEGIN` and `COMMIT`, if each is fit for a migration. */
export function vet(statements: readonly Statement[]): readonly Statement[] {
  const first = transactionKind(statements[0]);
  const wrapped =
    (first === 'TRANS_STMT_BEGIN' || first === 'TRANS_STMT_START') &&
    transactionKind(statements.at(-1)) === 'TRANS_STMT_COMMIT';
  const body = wrapped ? statements.slice(1, -1) : statements;
  body.forEach(refuseUnfit);
  return body;
}

function refuseUnfit(statement: Statement): void {
  const { node, line } = statement;
  const kind = transactionKind(statement);
  if (kind !== undefined && !SAVEPOINT_KINDS.has(kind)) {
    throw errors.migrationRefused(
      line,
      'a migration is one transaction, and cannot begin or end another',
      'Remove the statement, or split the migration in two. One BEGIN and COMMIT around the whole text are fine.',
    );
  }
  if ('VariableSetStmt' in node && ROLE_SETTINGS.has(node.VariableSetStmt.name ?? '')) {
    throw errors.migrationRefused(line, "a migration runs as the project's owner role", 'Remove the change of role.');
  }
  if (namesPublicSchema(node)) {
    throw errors.migrationRefused(
      line,
      'the schema "public" is not the schema of the project',
      'Leave names unqualified, in function bodies too: "todos" for "public.todos". Grant on tables by name. ' +
        'For a function, write SET search_path FROM CURRENT.',
    );
  }
}
