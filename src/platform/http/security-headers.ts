import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import helmet, { contentSecurityPolicy } from 'helmet';
import type { HeaderList } from './header-list';

/**
 * Helmet's headers, taken once from a response that goes nowhere. Those that concern only windows, plug-ins or retired
 * browsers are left out, since every answer would carry them.
 */
export function securityHeaders({ servesPages }: { readonly servesPages: boolean }): HeaderList {
  const defaultSrc = servesPages ? contentSecurityPolicy.dangerouslyDisableDefaultSrc : ["'none'"];
  const request = new IncomingMessage(new Socket());
  const response = new ServerResponse(request);
  helmet({
    contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc, frameAncestors: ["'none'"] } },
    // Other hosts of the operator's domain are not ours to decide for.
    strictTransportSecurity: { includeSubDomains: false },
    xFrameOptions: { action: 'deny' },
    crossOriginOpenerPolicy: false,
    crossOriginResourcePolicy: false,
    originAgentCluster: false,
    xDnsPrefetchControl: false,
    xDownloadOptions: false,
    xPermittedCrossDomainPolicies: false,
    xXssProtection: false,
  })(request, response, () => undefined);
  return Object.entries(response.getHeaders()).flatMap(([name, value]) => [capitalised(name), String(value)]);
}

const capitalised = (name: string): string => name.replace(/\b\w/g, (letter) => letter.toUpperCase());
