import { parseAccept } from '@rowgate/postgrest';
import type { BatchedTransaction } from '@platform/database';
import { JSON_TYPE } from '@platform/reply';
import type { PreparedQuery } from '../prepared-query';
import { entityTag, type TagList } from './entity-tag';

interface Form {
  readonly contentType: string;
  readonly rawCsv?: true;
}

const form = (mediaType: string, rawCsv?: true): Form => ({ contentType: `${mediaType}; charset=utf-8`, rawCsv });

const ARRAY: Form = { contentType: JSON_TYPE };
const OTHER_FORMS = [
  form('application/vnd.pgrst.object+json'),
  form('application/vnd.pgrst.object+json;nulls=stripped'),
  form('application/vnd.pgrst.array+json;nulls=stripped'),
  form('application/geo+json'),
  form('application/x-ndjson'),
  form('text/csv'),
  form('text/csv', true),
];

/** The read that a GET of the write's URL would be. It has no range, which could hide a second row. */
function readOf(write: PreparedQuery, { contentType, rawCsv }: Form): PreparedQuery {
  const { schema, name, selection, answer } = write.query.operation;
  const bare = contentType === JSON_TYPE && answer.formats.some((format) => format.kind === 'object' && format.plain);
  return write.prepareOther({
    ...write.query,
    options: { ...write.query.options, mustExist: false },
    operation: {
      kind: 'read',
      schema,
      name,
      selection: { ...selection, limit: undefined, offset: undefined },
      answer: { formats: bare ? answer.formats : parseAccept(contentType), content: 'rows', rawCsv },
    },
  });
}

export interface RowState {
  readonly rows: number;
  /** Empty unless there is one row. The JSON array's comes first. */
  readonly tags: readonly string[];
}

/** What a write is aimed at, as its caller may read it: as a JSON array, and in each form that they hold a tag of. */
export class CurrentRow {
  private readonly reads: readonly PreparedQuery[];

  constructor(write: PreparedQuery, given: TagList) {
    const others = OTHER_FORMS.filter(({ contentType }) => given.hasContentType(contentType));
    this.reads = [ARRAY, ...others].map((one) => readOf(write, one));
  }

  async read(transaction: BatchedTransaction): Promise<RowState> {
    const tags: string[] = [];
    for (const read of this.reads) {
      const { rows, body = '' } = await read.run(transaction);
      // A `maxRows` of one makes several rows look like one, but then the write's own count gives them away.
      if (rows !== 1) return { rows, tags: [] };
      tags.push(entityTag(read.compiled.contentType, body));
    }
    return { rows: 1, tags };
  }
}
