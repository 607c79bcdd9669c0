import type { Routine, RoutineResult, Table } from '../model';
import type { ArgumentRow, Key, RoutineRow } from '../snapshot';
import type { TypeIndex } from './types';

export function inputsOf(row: RoutineRow): ArgumentRow[] {
  return row.arguments.filter(({ mode }) => mode !== 'out');
}

/** `tables` is by key, which a relation shares with its row type. */
export function linkRoutine(row: RoutineRow, types: TypeIndex, tables: ReadonlyMap<Key, Table>): Routine {
  const inputs = inputsOf(row);
  return {
    schema: row.schema,
    name: row.name,
    signature: row.signature,
    comment: row.comment,
    parameters: inputs.map((input, index) => ({
      ...types.attribute(input),
      required: index < inputs.length - row.defaults,
      variadic: input.mode === 'variadic',
    })),
    result: resultOf(row, types, tables),
    returnsSet: row.returnsSet,
    volatility: row.volatility,
    securityDefiner: row.securityDefiner,
    settings: Object.fromEntries(row.settings.map(splitSetting)),
  };
}

function resultOf(row: RoutineRow, types: TypeIndex, tables: ReadonlyMap<Key, Table>): RoutineResult {
  const { key, attributes } = types.base(row.returns);
  if (attributes) {
    return { kind: 'row', attributes: attributes.map((each) => types.attribute(each)), table: tables.get(key) };
  }
  const outputs = row.arguments.filter(({ mode }) => mode === 'out' || mode === 'inout');
  if (key === 'record' && outputs.length <= 1) return { kind: 'record' };
  if (outputs.length > 1 || outputs[0]?.name) {
    const named = outputs.map(({ name, type }, index) => ({ name: name || `column${index + 1}`, type }));
    return { kind: 'row', attributes: named.map((each) => types.attribute(each)) };
  }
  if (key === 'void') return { kind: 'void' };
  return { kind: 'scalar', type: types.get(row.returns), media: types.media(row.returns) };
}

function splitSetting(setting: string): [name: string, value: string] {
  const at = setting.indexOf('=');
  return [setting.slice(0, at), setting.slice(at + 1)];
}
