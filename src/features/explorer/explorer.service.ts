import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, NotFoundException } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { HttpOptions } from '@platform/http';
import type { Reply } from '@platform/reply';
import { adminDocument, FixedRoutes } from '@features/describe';

const PAGE = join(__dirname, 'public', 'index.html');
const ASSETS = new Map([
  ['explorer.js', { path: join(__dirname, 'public', 'explorer.js'), type: 'text/javascript' }],
  ['explorer.css', { path: join(__dirname, 'public', 'explorer.css'), type: 'text/css' }],
  ['swagger-ui.js', { path: require.resolve('swagger-ui-dist/swagger-ui-bundle.js'), type: 'text/javascript' }],
  ['swagger-ui.css', { path: require.resolve('swagger-ui-dist/swagger-ui.css'), type: 'text/css' }],
]);

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

@Injectable()
export class ExplorerService {
  private readonly files = new Map<string, Buffer>();

  constructor(
    private readonly config: AppConfig,
    private readonly fixedRoutes: FixedRoutes,
    private readonly http: HttpOptions,
  ) {}

  async page(path: string): Promise<Reply> {
    const html = (await this.read(PAGE))
      .toString()
      // Relative addresses keep the page working behind a proxy that adds a prefix.
      .replaceAll('{{root}}', path.endsWith('/') ? '../' : './')
      // The function of db-root-spec would take the parameter for an argument.
      .replaceAll('{{query}}', this.http.current.rootSpec ? '' : '?openapi=openapi3')
      .replaceAll('{{mode}}', this.config.singleDatabase ? 'single' : 'projects');
    return reply('text/html', html);
  }

  async asset(name: string): Promise<Reply> {
    const asset = ASSETS.get(name);
    if (!asset) throw new NotFoundException();
    return reply(asset.type, await this.read(asset.path));
  }

  adminDocument(base: string): object {
    return adminDocument(this.fixedRoutes.openTo('admin', 'monitor', 'public'), base);
  }

  private async read(path: string): Promise<Buffer> {
    const bytes = this.files.get(path) ?? (await readFile(path));
    this.files.set(path, bytes);
    return bytes;
  }
}

function reply(type: string, body: string | Buffer): Reply {
  const headers = {
    'Content-Type': `${type}; charset=utf-8`,
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'Cache-Control': 'max-age=300',
  };
  return { status: 200, headers, body };
}
