import { type Arguments, jsonText, type Values } from '@rowgate/ast';
import type { DocumentNode } from './document-node';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

function rawArgument(args: DocumentNode, type: 'text' | 'xml' | 'binary', values: Values): Arguments {
  const [only] = Array.isArray(args.json) && args.json.length === 1 ? args.items() : [];
  const text = (only ?? args).string();
  if (type !== 'binary') return { kind: 'raw', type, value: values.add(text) };
  if (!BASE64.test(text) || text.length % 4 !== 0) args.fail('expected base64');
  return { kind: 'raw', type: 'bytea', value: values.add(Buffer.from(text, 'base64')) };
}

/** Reads `args`, `paramsType` and `inputType`. */
export function parseArguments(node: DocumentNode, values: Values): Arguments {
  const inputType = node.optional('inputType')?.oneOf(['json', 'text', 'binary', 'xml'] as const) ?? 'json';
  const paramsType = node.optional('paramsType')?.oneOf(['named', 'positional']);
  if (inputType !== 'json') return rawArgument(node.required('args'), inputType, values);

  const args = node.optional('args');
  if (paramsType === 'positional' || (paramsType === undefined && Array.isArray(args?.json))) {
    return {
      kind: 'positional',
      values: (args?.items() ?? []).map((one) => values.add(one.json === null ? null : one)),
    };
  }
  const members = args?.members() ?? new Map<string, never>();
  const json = values.add(jsonText(members));
  const columns = [...members.keys()].sort();
  return {
    kind: 'json',
    whole: true,
    payload: { json, shape: 'object', columns, missingDefault: false, textual: false },
  };
}
