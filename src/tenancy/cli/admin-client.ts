import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { z } from 'zod';
import { StartupError } from '@platform/config/startup-error';

/** The server understood the request and said no. */
export class RefusedError extends StartupError {
  constructor(
    message: string,
    readonly details?: unknown,
  ) {
    super(message);
  }
}

const errorBody = z.object({
  code: z.string(),
  message: z.string(),
  details: z.unknown(),
  hint: z.string().nullable(),
});
const warned = z.object({ warnings: z.array(z.string()) });
const sqlDetails = z.object({ detail: z.string() });

/** Calls `/admin/v1/projects`. It avoids `fetch`, which gives up on a migration after five minutes. */
export class AdminClient {
  constructor(
    private readonly url: string,
    private readonly token: string,
  ) {}

  /** `path` holds the segments after `projects`. The answer's type is the caller's word, and its warnings go to stderr. */
  async call<Answer>(method: string, path: readonly string[], body?: object | string, query = ''): Promise<Answer> {
    const answer = await this.callQuietly<Answer>(method, path, body, query);
    for (const warning of warned.safeParse(answer).data?.warnings ?? []) console.error(`Warning: ${warning}`);
    return answer;
  }

  /** For a command that tells of the warnings itself. */
  async callQuietly<Answer>(
    method: string,
    path: readonly string[],
    body?: object | string,
    query = '',
  ): Promise<Answer> {
    const address = [`${this.url}/admin/v1/projects`, ...path.map(encodeURIComponent)].join('/') + query;
    const { status, content } = await this.exchange(method, address, body).catch((error: unknown) => {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new StartupError(`no answer from ${this.url} (${code ?? message}); start the server, or pass --url`);
    });
    const answer = parseAnswer(content);
    if (status < 300 && (status === 204 || answer !== undefined)) return answer as Answer;
    const refusal = errorBody.safeParse(answer);
    if (!refusal.success)
      throw new StartupError(`${this.url} answered ${status}, and not as Rowgate does; check --url`);
    throw new RefusedError(describe(refusal.data), refusal.data.details);
  }

  private async exchange(
    method: string,
    address: string,
    body?: object | string,
  ): Promise<{ status: number; content: string }> {
    const send = address.startsWith('https:') ? httpsRequest : httpRequest;
    const headers = {
      Authorization: `Bearer ${this.token}`,
      'Content-Type': typeof body === 'string' ? 'text/plain' : 'application/json',
    };
    const request = send(address, { method, headers }).end(typeof body === 'object' ? JSON.stringify(body) : body);
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    // A server that refuses a large body early may hang up while the rest is still being sent.
    request.on('error', () => undefined);
    return { status: response.statusCode ?? 0, content: await text(response) };
  }
}

function parseAnswer(content: string): unknown {
  try {
    return JSON.parse(content);
  } catch {
    return undefined;
  }
}

function describe({ code, message, details, hint }: z.infer<typeof errorBody>): string {
  const facts = [sqlDetails.safeParse(details).data?.detail ?? details].flat();
  const news = facts.filter((fact) => typeof fact === 'string').filter((fact) => !message.includes(fact));
  return [`${message} (${code})`, ...news, ...(hint === null ? [] : [hint])].join('\n  ');
}
