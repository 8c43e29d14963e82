import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { launchBrowser } from '../persist/browsers';
import type { Reads } from './page';

declare const reads: Reads;

void test('polls pause in a background tab, and stale entries are read when it or the network returns', async () => {
  const { outputFiles } = buildSync({
    entryPoints: ['spec/browser/query/page.ts'],
    bundle: true,
    write: false,
  });
  const browser = await launchBrowser('Chromium');
  try {
    const page = await browser.newPage();
    const until = (condition: string) => page.waitForFunction(condition, { polling: 50 });
    await page.addScriptTag({ content: outputFiles[0]!.text });
    await until('reads.polled > 2');

    await (await browser.newPage()).bringToFront();
    await until('document.hidden');
    const before = await page.evaluate(() => reads);
    // Long enough for the throttled timers of a background tab.
    await sleep(2500);
    assert.deepEqual(await page.evaluate(() => reads), { ...before, stale: 1 });

    await page.bringToFront();
    await until(`reads.stale === 2 && reads.polled > ${before.polled + 2}`);
    await page.setOfflineMode(true);
    await until('!navigator.onLine');
    await page.setOfflineMode(false);
    await until('reads.stale === 3');
  } finally {
    await browser.close();
  }
});
