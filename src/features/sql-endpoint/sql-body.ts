import { errors } from '@rowgate/errors';
import { JsonReader, objectText, type Paced } from '@rowgate/parsing';
import { parseJson } from '@rowgate/postgrest';

/** What PostgreSQL's protocol can bind. */
const MAX_PARAMS = 65_535;

/** Parses a body with a null in place of each of its `params`, which may be large and are PostgreSQL's to read. */
export function* parseSqlBody(text: string): Paced<unknown> {
  const reader = new JsonReader(text);
  if (reader.token !== 'object') return yield* parseJson(text);
  const members = yield* reader.members();
  const params = members.get('params');
  if (params?.startsWith('[')) {
    const nulls: string[] = [];
    yield* new JsonReader(params).items(() => {
      if (nulls.push('null') > MAX_PARAMS) throw errors.tooComplex('params', MAX_PARAMS);
    });
    members.set('params', `[${nulls.join()}]`);
  }
  return yield* parseJson(objectText(members));
}
