export interface Member {
  readonly name: string;
  readonly type: string;
  readonly optional?: boolean;
  readonly comment?: string | null;
}

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

/** JSON leaves two of JavaScript's line breaks as they are. */
export function literal(value: string | boolean | readonly string[]): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16)}`);
}

/** The text can neither end the comment nor give the compiler a directive. */
function docComment(text: string): string {
  return `/** ${text.replaceAll('*/', '*\\/').replaceAll('@', '\\@').split(LINE_BREAK).join('\n * ')} */\n`;
}

const keyText = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : literal(name));

const block = (lines: readonly string[]): string => `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;

function memberText({ name, type, optional, comment }: Member): string {
  return `${comment ? docComment(comment) : ''}${keyText(name)}${optional ? '?' : ''}: ${type};`;
}

/** `empty` stands in for no members, since `{}` would admit nearly any value. */
export function objectType(members: readonly Member[], empty = 'Record<never, never>'): string {
  if (members.length === 0) return empty;
  return block(members.map(memberText));
}

/** An object as a value. There a plain key `__proto__` would set the prototype. */
export function objectValue(entries: readonly (readonly [name: string, value: string])[]): string {
  if (entries.length === 0) return '{}';
  return block(
    entries.map(([name, value]) => `${name === '__proto__' ? `[${literal(name)}]` : keyText(name)}: ${value},`),
  );
}

/** An object type from names that are ours. Those with no type are left out. */
export function fields(types: Readonly<Record<string, string | undefined>>): string {
  return objectType(Object.entries(types).flatMap(([name, type]) => (type === undefined ? [] : [{ name, type }])));
}

export const NO_KEYS = 'Record<PropertyKey, never>';
