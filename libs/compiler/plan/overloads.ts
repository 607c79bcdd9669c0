import type { Arguments, Call } from '@rowgate/ast';
import type { Routine } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import { nearest } from './suggest';

export interface Overload {
  readonly routine: Routine;
  /** Its one unnamed parameter takes the whole body. */
  readonly takesBody: boolean;
}

export function argumentNames(given: Arguments): readonly string[] {
  if (given.kind === 'raw' || given.kind === 'positional') return [];
  return given.kind === 'text' ? given.given.map(({ name }) => name) : given.payload.columns;
}

function takesNames({ parameters }: Routine, names: readonly string[]): boolean {
  const known = names.every((name) => name !== '' && parameters.some((parameter) => parameter.name === name));
  return known && parameters.every(({ name, required }) => !required || names.includes(name));
}

function takesArguments(routine: Routine, given: Arguments): boolean {
  if (given.kind === 'raw') return false;
  if (given.kind !== 'positional') return takesNames(routine, argumentNames(given));
  const { length } = given.values;
  return length <= routine.parameters.length && routine.parameters.slice(length).every(({ required }) => !required);
}

function describeArguments(given: Arguments): string {
  if (given.kind === 'raw') return `one unnamed ${given.type} argument`;
  if (given.kind === 'positional') return `${given.values.length} arguments`;
  const names = argumentNames(given);
  return names.length === 0 ? 'no arguments' : `(${names.join(', ')})`;
}

function takesBody({ parameters }: Routine, given: Arguments): boolean {
  const [only] = parameters;
  if (parameters.length !== 1 || only?.name !== '') return false;
  if (given.kind === 'raw') return only.type.base === given.type;
  return given.kind === 'json' && given.whole && (only.type.base === 'json' || only.type.base === 'jsonb');
}

/** Supabase's generated types offer `{"": value}` for a function whose one parameter has no name. */
function takesEmptyName({ parameters }: Routine, given: Arguments): boolean {
  const names = argumentNames(given);
  return names.length === 1 && names[0] === '' && parameters.length === 1 && parameters[0]?.name === '';
}

const spell = ({ name, parameters }: Routine): string =>
  `${name}(${parameters.map((parameter) => `${parameter.name} ${parameter.type.name}`.trim()).join(', ')})`;

function notFound({ env, schema }: PlanContext, { name, arguments: given }: Call): Error {
  const visible = [...(env.catalog.schemas.get(schema)?.routines.values() ?? [])]
    .flat()
    .filter((routine) => env.access.allowsCall(routine) && env.privileges.canExecute(routine));
  const overloads = visible.filter((routine) => routine.name === name).map(spell);
  const suggestion =
    overloads.length > 0
      ? overloads.join('" or "')
      : nearest(
          name,
          visible.map((one) => one.name),
        );

  return errors.functionNotFound(name, describeArguments(given), suggestion);
}

/** Picks the overload by the names of the arguments; failing that, one that takes the body whole, or its key `""`. */
export function findOverload(context: PlanContext, call: Call): Overload {
  const overloads = context.env.catalog.schemas.get(context.schema)?.routines.get(call.name) ?? [];
  if (overloads[0]) context.authorizeCall(overloads[0]);

  const given = call.arguments;
  const match = [takesArguments, takesBody, takesEmptyName].find((takes) => overloads.some((one) => takes(one, given)));
  const found = overloads.filter((routine) => match?.(routine, given));
  const [routine] = found;
  if (!routine) throw notFound(context, call);
  if (found.length > 1) throw errors.ambiguousFunction(call.name, found.map(spell));
  return { routine, takesBody: match === takesBody };
}
