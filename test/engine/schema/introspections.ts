import { Client } from 'pg';
import { RELATIONS } from '../../../libs/catalog/queries/relations';

type Query = (this: Client, ...query: unknown[]) => unknown;

/** Watches the full introspections of every instance in this process. Their queries still reach PostgreSQL. */
export function watchIntrospections() {
  const prototype = Client.prototype as { query: Query };
  const { query } = prototype;
  let count = 0;
  let pause: (() => Promise<void>) | undefined;

  beforeAll(() => {
    prototype.query = function (...given) {
      const result = query.apply(this, given);
      if (given[0] !== RELATIONS) return result;
      count++;
      const paused = pause?.();
      pause = undefined;
      return Promise.all([result, paused]).then(([rows]) => rows);
    };
  });

  afterAll(() => {
    prototype.query = query;
  });

  return {
    async during(action: () => PromiseLike<unknown>) {
      const before = count;
      await action();
      return count - before;
    },

    /** Resolves once the next introspection has its view of the database, to the function that lets it finish. */
    holdNext: () =>
      new Promise<() => void>((reached) => {
        pause = () => new Promise((release) => reached(release));
      }),
  };
}
