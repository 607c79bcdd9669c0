import { hash } from 'node:crypto';

const TAG = /(?:W\/)?"[^"]*"/g;
/** A proxy that compresses marks a tag as weak. One of ours still stands for the exact content. */
const OWN_TAG_WEAKENED = /^W\/(?="[\w-]{6}\.[\w-]{22}"$)/;

let last = { contentType: '', prefix: '' };

/** How every tag of this content type starts, so that a write can tell which form of its row a client saw. */
export function tagPrefix(contentType: string): string {
  if (last.contentType !== contentType || last.prefix === '') {
    last = { contentType, prefix: `"${hash('sha256', contentType, 'base64url').slice(0, 6)}.` };
  }
  return last.prefix;
}

export const tagOf = (contentType: string, digest: string): string =>
  `${tagPrefix(contentType)}${digest.slice(0, 22)}"`;

/** With a processor's SHA instructions, SHA-256 is as fast as SHA-1 and twice as fast as MD5 or BLAKE2. */
export function entityTag(contentType: string, body: string | Buffer): string {
  return tagOf(contentType, hash('sha256', body, 'base64url'));
}

/** The value of `If-Match` or `If-None-Match`. What is not a tag in quotes matches nothing. */
export class TagList {
  readonly any: boolean;
  private readonly tags: readonly string[];

  constructor(header: string) {
    this.any = header.trim() === '*';
    this.tags = header.match(TAG)?.map((tag) => tag.replace(OWN_TAG_WEAKENED, '')) ?? [];
  }

  hasContentType(contentType: string): boolean {
    const prefix = tagPrefix(contentType);
    return this.tags.some((tag) => tag.startsWith(prefix));
  }

  matchesStrongly(tag: string | undefined): boolean {
    return this.any || (tag !== undefined && !tag.startsWith('W/') && this.tags.includes(tag));
  }

  matchesWeakly(tag: string | undefined): boolean {
    const opaque = tag?.replace(/^W\//, '');
    return this.any || this.tags.some((given) => given.replace(/^W\//, '') === opaque);
  }
}
