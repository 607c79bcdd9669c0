import type { Call, Operation, Query, Write } from '@rowgate/ast';
import { ApiError, errors } from '@rowgate/errors';
import type { QueryContext } from '@engine/caller';
import type { SchemaView } from '@engine/schema';
import { toApiError } from './errors/database-errors';
import type { PreparedQuery } from './prepared-query';
import type { Trial } from './transaction/trial';

/** As much of the planner as is needed here. */
interface Planner {
  readonly context: QueryContext;
  readonly view: SchemaView;
  prepareDerived(query: Query): PreparedQuery;
}

const INSUFFICIENT_PRIVILEGE = '42501';

/** The planner's refusals that no body could change. */
const isFinal = (error: unknown): boolean =>
  error instanceof ApiError && (error.status === 403 || error.code === errors.tableNotFound.code);

function tryPlan(planner: Planner, query: Query): PreparedQuery | undefined {
  try {
    return planner.prepareDerived(query);
  } catch (error) {
    if (!isFinal(error)) return undefined;
    // A list that is enforced speaks first, and holds no shape that the planner refuses.
    throw planner.context.caller.allowList?.enforced ? errors.shapeNotAllowed() : error;
  }
}

/** A write that stands for any other, if the role seems to have the right on no column of the table. */
function ungrantedWrite({ view, context }: Planner, write: Write): Operation | undefined {
  const table = view.catalog.schemas.get(write.schema)?.tables.get(write.name);
  if (!table || write.kind === 'delete') return undefined;
  if (view.privileges.has(write.kind === 'update' ? 'update' : 'insert', table)) return undefined;
  if (write.kind === 'insert') return write;
  const settable = [...table.columns.values()].find(
    ({ name, generated, identity }) =>
      !generated && !identity && (context.caller.access.allowsColumn?.('update', table, name) ?? true),
  );
  const columns = write.kind === 'put' ? table.primaryKey : settable && [settable.name];
  return columns && { ...write, payload: { ...write.payload, columns } };
}

/** Only the body can pick an overload, so this goes by what all of them share. */
function ungrantedCall(planner: Planner, query: Query, call: Call): Query | undefined {
  const { view, context } = planner;
  const { access, anonymous, tenant, allowList } = context.caller;
  const overloads = view.catalog.schemas.get(call.schema)?.routines.get(call.name) ?? [];
  const [first, second] = overloads;
  if (!first) throw allowList?.enforced ? errors.shapeNotAllowed() : missingFunction(planner, query);
  if (!access.allowsCall(first)) tryPlan(planner, query);
  if (anonymous && !tenant.settings.anonWrites && overloads.every(({ volatility }) => volatility === 'volatile')) {
    throw allowList?.enforced ? errors.shapeNotAllowed() : errors.anonymousWrite();
  }
  if (second || view.privileges.canExecute(first)) return undefined;
  const nulls = first.parameters.map(() => query.values.length);
  return {
    ...query,
    values: [...query.values, null],
    operation: { ...call, arguments: { kind: 'positional', values: nulls } },
  };
}

/** The planner's error has the nearest name, but speaks of arguments that nobody has read. */
function missingFunction(planner: Planner, query: Query): ApiError {
  const missing = errors.functionNotFound(query.operation.name, 'any arguments');
  try {
    planner.prepareDerived(query);
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== missing.code) throw error;
    return missing.with({ hint: error.text.hint });
  }
  return missing;
}

/**
 * Throws what a query would meet whatever its body holds, so that the body need not be read. Grants are PostgreSQL's
 * to judge, so where one seems to be missing, it is asked to plan the statement, which runs nothing.
 */
export async function refuseBeforeBody(planner: Planner, query: Query, trial: Trial): Promise<void> {
  const { operation } = query;
  let suspect: Query | undefined;
  if (operation.kind === 'call') {
    suspect = ungrantedCall(planner, query, operation);
  } else {
    tryPlan(planner, query);
    const write = operation.kind === 'read' ? undefined : ungrantedWrite(planner, operation);
    suspect = write && { ...query, operation: write };
  }
  const asked = suspect && !planner.context.caller.allowList?.enforced && tryPlan(planner, suspect);
  if (!asked || asked.reshaping || asked.compiled.explains || query.provided) return;

  const statements = asked.statements().map(({ text, values }) => ({ text: `explain ${text}`, values }));
  const error = toApiError(await trial(asked.needs, statements), planner.context.caller, asked.compiled.missingGrants);
  if (error instanceof ApiError && error.code === INSUFFICIENT_PRIVILEGE) throw error;
}
