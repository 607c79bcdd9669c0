import { PostgrestBuilder } from '@supabase/postgrest-js';
import type { Protocol } from './schema';

export type RequestState = ConstructorParameters<typeof PostgrestBuilder>[0];

/** postgrest-js's sending, retrying and reading of errors, for a request that is already whole. */
export class Request<Result> extends PostgrestBuilder<Protocol, Result> {}

function withCursor({ url, body }: RequestState, cursor: string): Pick<RequestState, 'url' | 'body'> {
  if (url.pathname.endsWith('/_query')) return { url, body: { ...(body as object), cursor } };
  const paged = new URL(url);
  paged.searchParams.set('cursor', cursor);
  return { url: paged, body };
}

/** A builder hides its request and the answer's headers, so each page is sent as a copy whose `fetch` sees them. */
export async function* pagesOf<Row>(query: PromiseLike<{ data: Row[] | null }>): AsyncGenerator<Row[], void> {
  const state = query as unknown as RequestState & { fetch: typeof fetch; retryEnabled: boolean };
  const send = state.fetch;
  let cursor: string | null = '';
  while (cursor !== null) {
    let received = new Headers();
    const { data } = await new Request<Row[]>({
      ...state,
      ...withCursor(state, cursor),
      retry: state.retryEnabled,
      fetch: async (input, init) => {
        const response = await send(input, init);
        received = response.headers;
        return response;
      },
    }).throwOnError();
    // Every answer has this header. Where a browser hides it, the first page would pass for the last.
    if (!received.has('X-Schema-Version'))
      throw new Error('Paging from another origin needs the exposeHeaders setting');
    if (data.length > 0) yield data;
    cursor = received.get('Rowgate-Next-Cursor');
  }
}
