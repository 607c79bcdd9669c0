import type { OutgoingHttpHeader } from 'node:http';

/** Names and values in turn, which Node writes without building an object of them. */
export type HeaderList = OutgoingHttpHeader[];

const isNamed = (name: string, other: string): boolean =>
  name.length === other.length && name.toLowerCase() === other.toLowerCase();

/** How `headers` spells a name. A database function may have set the header, in any case. */
export function headerName(headers: object, wanted: string): string | undefined {
  for (const name in headers) if (isNamed(name, wanted)) return name;
  return undefined;
}

/** Replaces a header of the same name, except that `Vary` adds up. */
export function putHeader(list: HeaderList, name: string, value: OutgoingHttpHeader | undefined): void {
  if (value === undefined) return;
  for (let index = 0; index < list.length; index += 2) {
    if (!isNamed(list[index] as string, name)) continue;
    list[index + 1] = isNamed(name, 'vary') ? `${String(value)}, ${String(list[index + 1])}` : value;
    return;
  }
  list.push(name, value);
}
