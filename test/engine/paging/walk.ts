import type { Agent } from '../../support';

/** Follows `Link` from the first page to the last. */
export async function walk(agent: Agent, path: string, headers: Record<string, string> = {}) {
  const pages = [];
  let url: string | undefined = `/rest/v1/${path}&cursor=`;
  while (url !== undefined) {
    const page = await agent.get(url).set(headers);
    if (page.status >= 300) throw new Error(`${url} answered ${page.text}`);
    if (pages.push(page) > 200) throw new Error(`${path} has no last page`);
    url = /^<(.*)>; rel="next"$/.exec(page.get('Link') ?? '')?.[1];
  }
  return pages;
}

export async function allRows(...args: Parameters<typeof walk>) {
  return (await walk(...args)).flatMap((page) => page.body as Record<string, unknown>[]);
}
