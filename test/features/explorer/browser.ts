import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((directory) => ['chromium', 'chromium-browser'].map((name) => join(directory, name)))
  .find((path) => existsSync(path));

/** `describe`, for tests that need Chromium. Without the binary they are skipped, which fails the run under CI. */
export function describeWithChromium(name: string, tests: () => void) {
  if (!executablePath) process.stderr.write(`Skipped "${name}": chromium is not installed\n`);
  (executablePath ? describe : describe.skip)(name, tests);
}

export function launchChromium() {
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** `faults` collects script errors, breaches of the content security policy and requests to other origins. */
export async function openPage(browser: Browser, url: string) {
  const page = await browser.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
  });
  await page.goto(url);

  /** Opens an operation, fills in its parameters, runs it, and gives the answer as the page shows it. */
  const execute = async (method: string, path: string, parameters: Record<string, string> = {}) => {
    const block = page.locator(`.opblock-${method}`, { has: page.locator(`[data-path="${path}"]`) });
    await block.locator('.opblock-summary-control').click();
    for (const [name, value] of Object.entries(parameters)) {
      await block.locator(`tr[data-param-name="${name}"] input`).pressSequentially(value);
    }
    await block.getByRole('button', { name: 'Execute' }).click();
    const response = block.locator('.live-responses-table .response');
    const status = await response.locator('.response-col_status').innerText();
    return {
      status: parseInt(status),
      body: JSON.parse(await response.locator('code').first().innerText()) as unknown,
    };
  };
  return { page, faults, execute };
}
