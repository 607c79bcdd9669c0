import { errors } from '@rowgate/errors';
import type { ScanToken } from 'libpg-query';
import { sqlTokens } from '@platform/database';
import { linesBefore, splitStatements } from './statements';

/** Each half has the other's lines left blank, so that a line keeps the number that it has in the file. */
export interface Halves {
  readonly up: string;
  /** Null when the text marks none. */
  readonly down: string | null;
}

type Half = keyof Halves;

/** The comments of dbmate, goose and sql-migrate, which options may follow, and of node-pg-migrate. */
const MARKER = /^--+\s*(?:(?:migrate\s*:|\+\s*goose\s|\+\s*migrate\s)\s*(up|down)(?!\S)|(up|down)\s+migration[\s-]*$)/i;
/** Spares most migrations the scanner. */
const MAY_HAVE_MARKER = /migrat|goose/i;

/** The line comments outside every function body. A quoted body is one token, and `BEGIN ATOMIC` has to be followed. */
function* outerComments(tokens: readonly ScanToken[]): Generator<ScanToken> {
  let depth = 0;
  let previous = '';
  for (const token of tokens) {
    if (token.text.startsWith('--') && depth === 0) yield token;
    if (/^(--|\/\*)/.test(token.text)) continue;
    const word = token.text.toLowerCase();
    const isLabel = previous === '.' || previous === 'as';
    if (depth > 0 ? word === 'case' && !isLabel : word === 'atomic' && previous === 'begin') depth++;
    else if (depth > 0 && word === 'end' && !isLabel) depth--;
    previous = word;
  }
}

function refuseAfterCode(bytes: Buffer, { start, text }: ScanToken): void {
  const before = bytes.toString('utf8', bytes.lastIndexOf('\n', start) + 1, start);
  if (before.slice(before.lastIndexOf('\r') + 1).trim() === '') return;
  throw errors.migrationRefused(
    1 + linesBefore(bytes.toString('utf8', 0, start), Infinity),
    `"${text.trim()}" follows other text on its line, so it may or may not start a half of the migration`,
    'Put it on a line of its own, or reword the comment.',
  );
}

/** Splits a text that holds its own undoing. What comes before any marker belongs to `up`. */
export async function halvesOf(sql: string): Promise<Halves> {
  if (!MAY_HAVE_MARKER.test(sql)) return { up: sql, down: null };
  const tokens = await sqlTokens(sql).catch(async (error: unknown) => {
    // The parser fails on the same text, and says where.
    await splitStatements(sql);
    throw error;
  });
  const bytes = Buffer.from(sql);
  const sections: { half: Half; start: number }[] = [{ half: 'up', start: 0 }];
  for (const comment of outerComments(tokens)) {
    const [, word = '', otherWord = ''] = MARKER.exec(comment.text) ?? [];
    if (word + otherWord === '') continue;
    refuseAfterCode(bytes, comment);
    sections.push({ half: (word + otherWord).toLowerCase() as Half, start: comment.start });
  }
  const textOf = (wanted: Half): string =>
    sections
      .map(({ half, start }, index) => {
        const text = bytes.toString('utf8', start, sections[index + 1]?.start);
        return half === wanted ? text : text.replace(/[^\n]+/g, '');
      })
      .join('');
  return { up: textOf('up'), down: sections.some(({ half }) => half === 'down') ? textOf('down') : null };
}
