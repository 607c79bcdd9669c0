import { errors } from '@rowgate/errors';
import { headerName, type Reply } from '@platform/reply';
import type { QueryContext } from '@engine/caller';
import { entityTag, TagList } from './entity-tag';

/** Gives a read's answer its `ETag`, and applies `If-Match` and `If-None-Match` to it. */
export function conditionalRead(request: QueryContext, reply: Reply): Reply {
  const { status, headers } = reply;
  if (status >= 300) return reply;

  const body = typeof reply.body === 'string' ? Buffer.from(reply.body) : reply.body;
  const typeName = headerName(headers, 'content-type') ?? 'Content-Type';
  const tagName = headerName(headers, 'etag') ?? 'ETag';
  if (body && status !== 204) headers[tagName] ??= entityTag(String(headers[typeName]), body);
  const tag = headers[tagName]?.toString();

  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = request.headers;
  if (ifMatch !== undefined && !new TagList(ifMatch).matchesStrongly(tag)) throw errors.preconditionFailed();
  if (ifNoneMatch !== undefined && new TagList(ifNoneMatch).matchesWeakly(tag)) {
    return {
      status: 304,
      headers: Object.fromEntries(Object.entries(headers).filter(([name]) => name !== typeName)),
      omittedBytes: reply.stream ? Infinity : body?.length,
    };
  }
  const { stream } = reply;
  return request.method === 'HEAD'
    ? { status, headers, stream, omittedBytes: body?.length }
    : { status, headers, stream, body };
}
