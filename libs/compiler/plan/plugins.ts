import type { Field, Slot } from '@rowgate/ast';
import type { DataType, Extension } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { Fragment, type RegisteredOperator } from '@rowgate/operators';
import type { PlanContext } from './context';
import type { Expression, PluginCall } from './plan';

interface Subject {
  readonly field: Field;
  readonly value: Expression;
  readonly type?: DataType;
  readonly modifier?: number;
}

const NO_EXTENSION: Extension = { name: '', schema: 'pg_catalog', version: '' };

function extensionOf({ env }: PlanContext, { plugin: { extension }, definition }: RegisteredOperator): Extension {
  if (extension === undefined) return NO_EXTENSION;
  const installed = env.catalog.extensions.get(extension);
  if (!installed) throw errors.extensionMissing(definition.name, extension);
  if (!env.privileges.canUseExtension(extension)) throw errors.extensionOutOfReach(definition.name, extension);
  return installed;
}

/** Has a plugin write the SQL of its operator or distance, for this field and these values. */
export function planPluginCall(
  context: PlanContext,
  kind: 'operators' | 'distances',
  name: string,
  { field, value, type: dataType, modifier = -1 }: Subject,
  slots: readonly Slot[],
): PluginCall {
  const known = context.env.operators[kind];
  const registered = known.get(name);
  if (!registered) throw errors.unknownPluginOperator(name, [...known.keys()]);
  const { definition } = registered;
  const { schema, version } = extensionOf(context, registered);
  if (definition.settings) context.databaseSettings = { ...context.databaseSettings, ...definition.settings(version) };
  const type = { name: dataType?.base ?? (field.path.at(-1)?.asText ? 'text' : 'jsonb'), modifier };
  if (definition.types && !definition.types.includes(type.name)) {
    throw errors.operatorColumnType(name, field.name, dataType?.name ?? type.name, definition.types);
  }

  const placeholders = definition.operands.map(
    (operand, index) => [operand.name, new Fragment({ kind: 'operand', index })] as const,
  );
  const template = definition.sql({
    column: new Fragment({ kind: 'column' }),
    schema: new Fragment({ kind: 'schema' }),
    operands: Object.fromEntries(placeholders),
    type,
  });
  if (!(template instanceof Fragment)) throw new TypeError(`The operator ${name} must return a sql template`);
  const operands = definition.operands.map((operand, index) => {
    const slot = slots[index];
    if (slot === undefined) throw new TypeError(`The operator ${name} was given no ${operand.name}`);
    return { slot, form: { kind: 'operand', operator: name, operand, type } as const };
  });
  return { kind: 'plugin', of: value, template, schema, operands };
}
