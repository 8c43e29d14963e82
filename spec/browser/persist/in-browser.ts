import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Browser, Page } from 'puppeteer-core';
import { launchBrowser, type BrowserName } from './browsers';
import type { serve } from './site';

const running = new Map<BrowserName, Promise<Browser>>();
after(() => Promise.all([...running.values()].map(async (browser) => (await browser).close())));

/** Waits until the page has set `window.started`, and until that Promise has resolved. */
export const started = (tab: Page) => tab.evaluate('window.started.then(() => undefined)');

/**
 * A test in a browser profile of its own, against a site of its own. Its tabs share one window, so
 * all but the last to be opened are in the background.
 */
export function inBrowser(
  browser: BrowserName,
  name: string,
  site: () => ReturnType<typeof serve>,
  run: (open: (query: string) => Promise<Page>) => Promise<void>,
): void {
  void test(`${browser}, ${name}`, { timeout: 240_000 }, async () => {
    if (!running.has(browser)) running.set(browser, launchBrowser(browser));
    const context = await (await running.get(browser)!).createBrowserContext();
    const server = await site();
    const errors: unknown[] = [];
    try {
      await run(async (query) => {
        const tab = await context.newPage();
        tab.setDefaultTimeout(60_000);
        tab.on('pageerror', (error) => errors.push(error));
        await tab.goto(`${server.url}?${query}`);
        await started(tab);
        return tab;
      });
      assert.deepEqual(errors, []);
    } finally {
      await context.close().finally(() => server.close());
    }
  });
}

/** Does something and reloads in the same task, so that nothing else can run in between. */
export async function reloadAfter(tab: Page, script = ''): Promise<void> {
  const loaded = new Promise((resolve) => tab.once('load', resolve));
  await tab.evaluate(`${script}; location.reload()`);
  await loaded;
  await started(tab);
}

export async function eventually<Value>(
  read: () => Value | Promise<Value>,
  expected: Value,
): Promise<void> {
  const deadline = Date.now() + 45_000;
  let value = await read();
  while (!isDeepStrictEqual(value, expected) && Date.now() < deadline) {
    await sleep(50);
    value = await read();
  }
  assert.deepEqual(value, expected);
}
