import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { Injectable } from '@nestjs/common';
import proxyAddr from 'proxy-addr';
import { AppConfig } from '@platform/config';

/** Some proxies add the client's port, which would make each connection another client. */
const WITH_PORT = /^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/;
const MAPPED_IPV4 = /^::ffff:(?=\d+\.)/i;

/** Where a request came from. `X-Forwarded-For` is believed only as far as trusted proxies wrote it. */
@Injectable()
export class ClientAddress {
  private readonly trusts: (address: string, hop: number) => boolean;

  constructor(config: AppConfig) {
    this.trusts = proxyAddr.compile(config.trustedProxies ?? []);
  }

  of(request: IncomingMessage): string {
    const { remoteAddress } = request.socket;
    if (remoteAddress === undefined) return '';
    const claimed = proxyAddr(request, this.trusts).replace(WITH_PORT, '$1$2');
    return (isIP(claimed) ? claimed : remoteAddress).replace(MAPPED_IPV4, '');
  }

  /** What to count by: one IPv6 client commands a whole /64. */
  networkOf(request: IncomingMessage): string {
    const address = this.of(request);
    if (!address.includes(':')) return address;
    const [head = [], tail = []] = address
      .replace(/%.*/, '')
      .split('::')
      .map((half) => half.split(':').filter(Boolean));
    const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
    return groups
      .slice(0, 4)
      .map((group) => parseInt(group, 16).toString(16))
      .join(':');
  }
}
