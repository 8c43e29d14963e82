import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { startPlayground, type Playground } from '../server/start-playground';
import { launchChromium } from './chromium';

let browser: Browser;
export let playground: Playground;

before(async () => {
  browser = await launchChromium();
  playground = await startPlayground(0);
});
after(() => Promise.all([browser.close(), playground.close()]));

interface Visit extends BrowserContextOptions {
  readonly path?: string;
  /** A status that the test provokes. Chromium itself logs each such response as an error. */
  readonly provokes?: number;
}

/** A test on a fresh page, which fails at any error or warning in the console. */
export function visit(
  name: string,
  { path = '/', provokes, ...options }: Visit,
  run: (page: Page) => Promise<void>,
): void {
  void test(name, async () => {
    const context = await browser.newContext({
      baseURL: playground.url,
      viewport: { width: 1280, height: 800 },
      ...options,
    });
    context.setDefaultTimeout(20_000);
    const page = await context.newPage();
    const problems: string[] = [];
    const expected = `Failed to load resource: the server responded with a status of ${provokes ?? 'none'} `;
    page.on('pageerror', ({ message }) => problems.push(message));
    page.on('console', (message) => {
      if (/error|warning/.test(message.type()) && !message.text().startsWith(expected))
        problems.push(message.text());
    });
    try {
      await page.goto(path);
      await page.getByRole('heading', { level: 1 }).waitFor();
      await run(page);
      assert.deepEqual(problems, []);
    } finally {
      await context.close();
    }
  });
}

export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  for (let tries = 0; !(await condition()); tries++) {
    assert.ok(tries < 1000, `Still false after 20 s: ${condition.toString()}`);
    await sleep(20);
  }
}

export const link = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first();
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const heading = (page: Page, name: string) =>
  page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
export const results = (page: Page) =>
  page.getByRole('list', { name: 'Results' }).getByRole('link');

export async function searchFor(page: Page, query: string): Promise<void> {
  await page.getByLabel('Search packages').fill(query);
  await until(async () => (await results(page).allTextContents())[0] === query);
}
