import { checkKeyCount, JoinedText, type Paced, STRIDE } from '@rowgate/parsing';
import { type Parameter, percentDecode } from '../query-string';

const CONTINUATION = /^%[89ab]/i;
const MAX_CONTINUATIONS = 3;

/** The last place up to `position` that lies inside neither an escape nor the escapes of one character. */
function cutBefore(text: string, position: number): number {
  if (position >= text.length) return text.length;
  let cut = [position, position - 1, position - 2].find((at) => text[at] === '%') ?? position;
  for (let left = MAX_CONTINUATIONS; left > 0; left--) {
    if (CONTINUATION.test(text.slice(cut, cut + 2)) && text[cut - 3] === '%') cut -= 3;
  }
  return cut;
}

function* decode(text: string): Paced<string> {
  if (text.length <= STRIDE) return percentDecode(text);
  const decoded = new JoinedText('');
  for (let start = 0, end; start < text.length; start = end) {
    end = cutBefore(text, start + STRIDE);
    decoded.add(percentDecode(text.slice(start, end)));
    yield;
  }
  return decoded.between('', '');
}

/** Reads a form as a query string is read, but in pieces. */
export function* readForm(text: string): Paced<Parameter[]> {
  const fields: Parameter[] = [];
  let pausedAt = 0;
  for (const { 0: part, index } of text.matchAll(/[^&]+/g)) {
    const equals = part.indexOf('=');
    const name = yield* decode(equals < 0 ? part : part.slice(0, equals));
    checkKeyCount({ size: fields.push([name, equals < 0 ? null : yield* decode(part.slice(equals + 1))]) });
    if (index < pausedAt + STRIDE) continue;
    pausedAt = index;
    yield;
  }
  return fields;
}
