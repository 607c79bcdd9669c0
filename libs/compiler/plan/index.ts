import type { Operation, Read, Write } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { planCall } from './call';
import type { PlanContext } from './context';
import { withPage } from './page';
import type { Plan } from './plan';
import { negotiate } from './representation';
import { planSelect, withCap } from './select';
import { estimatesReveal, passesWithheldRows } from './statistics';
import { planWrite } from './write';

function planRead(context: PlanContext, { name, selection, answer }: Read): Plan {
  const table = context.table(name);
  const select = planSelect(context, { from: [context.use('read', table)], links: [] }, selection);
  return {
    select: withPage(context, withCap(context, select), selection),
    representation: negotiate(context, answer, selection, { table }),
    content: answer.content === 'none' ? 'none' : 'rows',
    count: answer.count,
    readOnly: true,
  };
}

/** They would shape only the answer, while seeming to narrow what is written. */
function refuseReadOptions({ selection: { cursor, distinct, having } }: Write): void {
  if (cursor) throw errors.cannotPage('a write', 'Leave the cursor out.');
  if (distinct ?? having) throw errors.misplacedGrouping('distinct or having', 'in a write', 'Pick rows with filters.');
}

function planKind(context: PlanContext, operation: Operation): Plan {
  if (operation.kind === 'read') return planRead(context, operation);
  if (operation.kind === 'call') return planCall(context, operation);
  refuseReadOptions(operation);
  return planWrite(context, operation);
}

export function planOperation(context: PlanContext, operation: Operation): Plan {
  context.env.access.verify?.(context.env.catalog);
  const plan = planKind(context, operation);
  // It would spell out the row rules, and count the rows that they remove.
  if (plan.representation.explain && (context.conceals || passesWithheldRows(context)))
    throw errors.notProvablySafe('A query plan');
  return plan.count !== undefined && estimatesReveal(context) ? { ...plan, count: 'exact' } : plan;
}
