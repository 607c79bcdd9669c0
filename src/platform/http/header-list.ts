import type { OutgoingHttpHeader } from 'node:http';
import { isNamed } from '@platform/reply';

/** Names and values in turn, which Node writes without building an object of them. */
export type HeaderList = OutgoingHttpHeader[];

/** Caches know `*` only when it stands alone. */
const joinVary = (one: string, other: string): string => (one === '*' || other === '*' ? '*' : `${one}, ${other}`);

/** Replaces a header of the same name, except that `Vary` adds up. */
export function putHeader(list: HeaderList, name: string, value: OutgoingHttpHeader | undefined): void {
  if (value === undefined) return;
  for (let index = 0; index < list.length; index += 2) {
    if (!isNamed(list[index] as string, name)) continue;
    list[index + 1] = isNamed(name, 'vary') ? joinVary(String(value), String(list[index + 1])) : value;
    return;
  }
  list.push(name, value);
}
