import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { describeWithChromium, launchChromium } from '../../features/explorer/browser';
import { startApp } from '../../support';
import { SCHEMA } from './schema';

const BUILT = join(__dirname, '../../../dist/libs/client');

/** What a bundler would make of the built client. A module outside these is not there to be required. */
function bundle() {
  const own = readdirSync(BUILT).filter((file) => file.endsWith('.js'));
  const files = [
    ...own.map((file) => [`./${file.slice(0, -3)}`, join(BUILT, file)] as const),
    ['@supabase/postgrest-js', require.resolve('@supabase/postgrest-js')] as const,
  ];
  const modules = files.map(([name, path]) => `'${name}': (exports) => {\n${readFileSync(path, 'utf8')}\n}`);
  return `const modules = {${modules.join()}}, loaded = {};
    function require(name) { if (!loaded[name]) modules[name](loaded[name] = {}); return loaded[name]; }`;
}

describeWithChromium('in a browser', () => {
  test('pages from another origin', async () => {
    const app = await startApp();
    const site = createServer((_, response) => response.end('A site')).listen(0, '127.0.0.1');
    await once(site, 'listening');
    const browser = await launchChromium();
    try {
      const { keys } = await app.createProject({ sql: SCHEMA });
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}`);
      const sizes = await page.evaluate(`(async () => {
        ${bundle()}
        const client = require('./index').createClient('${app.url}', '${keys.anon}');
        const sizes = [];
        for await (const rows of client.pages(client.from('orders').select('id').limit(2))) sizes.push(rows.length);
        return sizes;
      })()`);
      expect(sizes).toEqual([2, 2, 1]);
    } finally {
      await browser.close();
      site.close();
      await app.close();
    }
  });
});
