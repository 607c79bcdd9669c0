import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorReference } from '../../../libs/errors/reference';

const words = (markdown: string) => markdown.replace(/ +/g, ' ').replace(/-{3,}/g, '---');

test('docs/errors.md is what `npm run docs:errors` writes', () => {
  expect(words(readFileSync(join(__dirname, '../../../docs/errors.md'), 'utf8'))).toBe(words(errorReference()));
});
