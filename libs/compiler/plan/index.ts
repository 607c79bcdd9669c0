import type { Operation, Read } from '@rowgate/ast';
import { planCall } from './call';
import type { PlanContext } from './context';
import type { Plan } from './plan';
import { negotiate } from './representation';
import { planSelect, withCap } from './select';
import { planWrite } from './write';

function planRead(context: PlanContext, { name, selection, answer }: Read): Plan {
  const table = context.table(name);
  const select = planSelect(context, { from: [context.use('read', table)], links: [] }, selection);
  return {
    select: withCap(context, select),
    representation: negotiate(context, answer, selection, { table }),
    content: answer.content === 'none' ? 'none' : 'rows',
    count: answer.count,
    readOnly: true,
  };
}

export function planOperation(context: PlanContext, operation: Operation): Plan {
  if (operation.kind === 'read') return planRead(context, operation);
  return operation.kind === 'call' ? planCall(context, operation) : planWrite(context, operation);
}
