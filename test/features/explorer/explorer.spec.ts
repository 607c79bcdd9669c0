import type { Browser } from 'playwright-core';
import { createFixture } from '../../hosts/single-database/fixtures';
import { startApp, type TestApp, type TestProject } from '../../support';
import { describeWithChromium, launchChromium, openPage } from './browser';
import { createShop } from './shop';

let app: TestApp;
let shop: TestProject;

beforeAll(async () => {
  app = await startApp();
  shop = await createShop(app);
});
afterAll(() => app.close());

describe('/docs', () => {
  it('is public, under a policy that allows no inline script', async () => {
    await app.http
      .get('/docs')
      .expect(200)
      .expect('Content-Security-Policy', /default-src 'none'; script-src 'self';/);
  });

  it.each(['index.html', 'package.json', '..%2Fexplorer.service.ts'])('does not serve %s', async (file) => {
    await app.http.get(`/docs/${file}`).expect(404);
  });
});

describeWithChromium('the explorer', () => {
  let browser: Browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser.close());

  async function signIn(key: string, token = '', path = '/docs') {
    const opened = await openPage(browser, app.url + path);
    await opened.page.getByLabel('API key').fill(key);
    await opened.page.getByLabel('User token').fill(token);
    await opened.page.getByRole('button', { name: 'Load tables' }).click();
    return opened;
  }

  it("shows a key's own tables, runs a filter, and keeps comments as text", async () => {
    const { page, faults, execute } = await signIn(shop.keys.anon);
    expect(await execute('get', '/customers', { select: 'name', id: 'eq.2' })).toEqual({
      status: 200,
      body: [{ name: 'Grace' }],
    });
    expect(await execute('get', '/api/customers', { fields: 'name', id: '2' })).toEqual({
      status: 200,
      body: [{ name: 'Grace' }],
    });

    const text = await page.locator('body').innerText();
    expect(text).not.toContain('secret');
    expect(text).toContain('<img src=x onerror="document.title=1"> **People** [link](/elsewhere)');
    expect(text).toContain('<i>Full</i> name');
    expect(text).toContain('Sells <b>things</b>.');
    await page.locator('.models').getByRole('button', { name: 'Schemas' }).click();
    await page.locator('.models').getByRole('button', { name: 'Expand all' }).first().click();
    await page.locator('.models').getByText('**People**').waitFor();
    expect(await page.locator('img, a[href="/elsewhere"]').count()).toBe(0);
    expect(faults).toEqual([]);
  });

  it('shows OpenAPI 3, with every media type, where the root is Swagger 2', async () => {
    const { keys } = await createShop(app, { settings: { openapi: 'swagger2' } });
    const { page, faults, execute } = await signIn(keys.anon);
    expect(await execute('get', '/customers', { select: 'name', id: 'eq.2' })).toMatchObject({ status: 200 });
    expect(await page.locator('option[value="text/csv"]').count()).toBeGreaterThan(0);
    expect(await page.locator('[data-path="/api/customers"]').count()).toBeGreaterThan(0);
    expect(faults).toEqual([]);
  });

  it('writes as the user whose token was entered', async () => {
    const sql = `create table notes (author text default auth.jwt() ->> 'sub', body text not null);
      grant select, insert on notes to authenticated`;
    const project = await app.createProject({ sql });
    const { faults, execute } = await signIn(project.keys.anon, project.token({ sub: 'ada' }), '/docs/');
    expect(await execute('post', '/notes')).toEqual({ status: 201, body: [{ author: 'ada', body: 'text' }] });
    expect(faults).toEqual([]);
  });

  it("replaces the tables with the server's message when the key is wrong", async () => {
    const { page } = await signIn(shop.keys.service);
    await page.locator('[data-tag="orders"]').waitFor();
    await page.getByLabel('API key').fill('wrong');
    await page.keyboard.press('Enter');
    const { message } = (await shop.withKey('wrong').get('/rest/v1/')).body as { message: string };
    expect(await page.getByRole('alert').innerText()).toContain(message);
    expect(await page.locator('.opblock').count()).toBe(0);
  });

  it('offers the admin API', async () => {
    const { page, faults, execute } = await openPage(browser, `${app.url}/docs`);
    await page.getByRole('button', { name: 'Admin API' }).click();
    await page.getByLabel('Admin token').fill(app.adminToken);
    await page.getByRole('button', { name: 'Use token' }).click();
    expect(await execute('get', '/admin/v1/projects/{id}', { id: shop.id })).toMatchObject({ body: { id: shop.id } });
    expect(faults).toEqual([]);
  });

  it('needs no key in single-database mode', async () => {
    const fixture = await createFixture();
    try {
      const { http } = await fixture.start();
      const atRoot = await http.get('/').expect(200);
      expect(atRoot.body).toMatchObject({ servers: [{ url: '/' }], paths: { '/numbers': {}, '/rest/v1/schema': {} } });

      const { page, faults, execute } = await openPage(browser, `${atRoot.request.url}docs`);
      expect(await execute('get', '/numbers', { n: 'eq.3' })).toEqual({ status: 200, body: [{ n: 3 }] });
      expect(await page.getByLabel('API key').isVisible()).toBe(false);
      expect(faults).toEqual([]);
      await page.close();
    } finally {
      await fixture.close();
    }
  });
});
