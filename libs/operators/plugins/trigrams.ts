import { type Fragment, sql } from '../fragment';
import { readText } from '../operands';
import { defineOperator, type OperatorDefinition, type OperatorPlugin } from '../plugin';

const WHOLE = { name: 'trgm', aliases: ['trgm_similar', 'similar'] };
const WORD = { name: 'trgm_word', aliases: ['trgm_word_similar', 'word_similar'] };

/** Only the operators can use an index, and the functions behind them cannot. */
function trigram(names: typeof WHOLE, description: string, symbol: Fragment): OperatorDefinition {
  return defineOperator({
    ...names,
    description,
    types: ['text', 'varchar', 'bpchar', 'citext', 'name'],
    operands: [{ name: 'text', read: readText }],
    sql: ({ column, schema, operands }) => sql`${column} operator(${schema}.${symbol}) ${operands.text}::text`,
  });
}

export const TRIGRAMS: OperatorPlugin = {
  name: 'pg_trgm',
  extension: 'pg_trgm',
  operators: [
    trigram(WHOLE, 'is similar to the text', sql`%`),
    trigram(WORD, 'has words similar to the text', sql`%>`),
  ],
  distances: [
    trigram(WHOLE, '1 minus the similarity', sql`<->`),
    trigram(WORD, '1 minus the similarity of the nearest words', sql`<->>`),
  ],
};
