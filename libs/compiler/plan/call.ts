import { type Arguments, type Call, EVERYTHING } from '@rowgate/ast';
import type { Attribute, Routine } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import { datedRows, withDates } from './dates';
import { argumentNames, findOverload, type Overload } from './overloads';
import { withPage } from './page';
import type { CallPlan, Plan, SelectPlan } from './plan';
import { negotiate } from './representation';
import { planSelect, withCap } from './select';
import { formOf } from './value-form';

function planArguments(context: PlanContext, { routine, takesBody }: Overload, given: Arguments): CallPlan {
  const { parameters } = routine;
  if (given.kind === 'text') {
    const passed = parameters.flatMap((parameter) => {
      const argument = given.given.find(({ name }) => name === parameter.name);
      if (!argument) return [];
      const value = parameter.variadic ? argument.all : argument.value;
      return [{ parameter, value, form: withDates(context, parameter, undefined) }];
    });
    return { kind: 'call', routine, arguments: passed };
  }
  if (given.kind === 'positional') {
    const passed = parameters.slice(0, given.values.length).map((parameter, index) => ({
      parameter,
      value: given.values[index],
      form: withDates(context, parameter, formOf(parameter.type)),
    }));
    return { kind: 'call', routine, arguments: passed, positional: true };
  }
  if (given.kind === 'raw' || takesBody) {
    const value = given.kind === 'raw' ? given.value : given.payload.json;
    return { kind: 'call', routine, arguments: parameters.map((parameter) => ({ parameter, value })) };
  }
  const names = argumentNames(given);
  const passed = parameters.filter(({ name }) => names.includes(name));
  const payload = passed.length > 0 ? { ...given.payload, form: datedRows(context, given.payload, passed) } : undefined;
  return { kind: 'call', routine, arguments: passed.map((parameter) => ({ parameter })), payload };
}

/** A function that returns no row type yields one column, named after it. */
function resultAttributes({ name, result }: Routine): readonly Attribute[] {
  if (result.kind === 'row') return result.attributes;
  const pseudoType = { schema: 'pg_catalog', name: result.kind, sql: result.kind, base: result.kind, category: 'P' };
  return [{ name, type: result.kind === 'scalar' ? result.type : pseudoType }];
}

function planResult(context: PlanContext, routine: Routine, { selection }: Call): SelectPlan {
  const { result } = routine;
  const attributes = new Map(resultAttributes(routine).map((attribute) => [attribute.name, attribute]));
  const relation = context.relation(
    routine.name,
    { kind: 'action' },
    attributes,
    result.kind === 'row' ? result.table : undefined,
  );
  const items = result.kind === 'row' || result.kind === 'record' ? selection.items : EVERYTHING.items;
  const select = planSelect(context, { from: [relation], links: [] }, { ...selection, items });
  return routine.returnsSet ? withPage(context, withCap(context, select), selection) : select;
}

export function planCall(context: PlanContext, call: Call): Plan {
  const { answer, selection } = call;
  const overload = findOverload(context, call);
  const { routine } = overload;
  const { result, returnsSet } = routine;
  const representation = negotiate(context, answer, selection, {
    table: result.kind === 'row' ? result.table : undefined,
    media: result.kind === 'scalar' && !returnsSet ? result.media : undefined,
    single: !returnsSet,
  });
  if (call.countsRows && !returnsSet) throw errors.maxAffectedNeedsRows(routine.name);
  const readOnly = call.readOnly || routine.volatility !== 'volatile';
  if (selection.cursor && !(returnsSet && readOnly)) {
    throw errors.cannotPage('a function that may write, or returns no set', 'Call a set-returning function by GET.');
  }
  return {
    action: planArguments(context, overload, call.arguments),
    select: planResult(context, routine, call),
    representation,
    content: answer.content === 'none' || result.kind === 'void' ? 'none' : 'rows',
    count: answer.count,
    readOnly,
  };
}
