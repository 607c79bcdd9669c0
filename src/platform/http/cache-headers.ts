import type { HeaderList } from './header-list';

const PRIVATE = 'private';

/** Every list of headers starts with this, since a cache does not know that `apikey` makes an answer personal. */
export const PRIVATE_ANSWER: HeaderList = ['Cache-Control', PRIVATE];

/** Headers that some cache heeds in spite of `private`, such as `Surrogate-Control` and `X-Accel-Expires`. */
const GIVES_LIFETIME = /-control$|expires$|^last-modified$/i;

/** The request headers that say whose answer it is. */
export const callerHeaders = (projectMode: boolean): string =>
  projectMode ? 'apikey, Authorization, Cookie' : 'Authorization, Accept-Profile';

/** Whether a route or a function, whose headers start at `from`, has taken caching into its own hands. */
export function setsOwnCaching(list: HeaderList, from: number): boolean {
  if (list[1] !== PRIVATE) return true;
  for (let index = from; index < list.length; index += 2) if (GIVES_LIFETIME.test(list[index] as string)) return true;
  return false;
}
