import assert from 'node:assert/strict';
import { after, before, describe, it, type TestContext } from 'node:test';
import type { Browser, Page } from 'puppeteer-core';
import { BROWSERS, launchBrowser } from '../persist/browsers';
import { find, press, textsOf } from './drive-panel';
import { servePage } from './serve-page';

const send = (page: Page, type: string, payload?: unknown) =>
  page.evaluate((action) => window.inspected.send(action.type, action.payload), { type, payload });

/** Picks the marble with this title, once it is the last. */
async function pickLast(page: Page, title: string): Promise<void> {
  await find(page, 'title', title);
  await (await find(page, '.timeline')).press('End');
  await find(page, 'h3', title);
}

for (const name of BROWSERS) {
  void describe(`the inspector's values in ${name}`, () => {
    let browser: Browser;
    let site: Awaited<ReturnType<typeof servePage>>;
    before(async () => {
      [browser, site] = await Promise.all([launchBrowser(name), servePage()]);
    });
    after(async () => {
      await browser.close();
      site.close();
    });

    function inPage(title: string, run: (page: Page, test: TestContext) => Promise<void>): void {
      void it(title, async (test) => {
        const page = await browser.newPage();
        const thrown: unknown[] = [];
        page.on('pageerror', (error) => {
          // Firefox asks for an icon by itself, which the page's policy refuses.
          if (!String(error).includes('favicon.ico')) thrown.push(error);
        });
        try {
          await page.setViewport({ width: 1000, height: 700 });
          await page.goto(site.url);
          await page.evaluate(() => window.inspected.addData());
          await run(page, test);
          assert.deepEqual(thrown, []);
        } finally {
          await page.close();
        }
      });
    }

    inPage(
      'show a queued write as waiting, with its tries, its slice and its patch',
      async (page) => {
        await send(page, 'rows/watch', 2);
        await send(page, 'post/request', 'Hello');
        await press(page, '1 waiting');
        assert.match(
          (await textsOf(page, 'tbody tr'))[0] ?? '',
          /^post\/request "Hello"1 failed try\. Error: No connection◷ waiting/,
        );
        await pickLast(page, 'outbox changed with no action');
        await find(page, '.change', 'outbox.0.tries 0 → 1');
        await press(page, 'Queries');
        await find(page, '.value', 'patch by post, queued: "Hello"');
      },
    );

    inPage('show the one item that was added to a long list', async (page) => {
      for (let n = 1; n <= 9; n++) await send(page, 'stars/added', `a-package-with-number-${n}`);
      await send(page, 'other');
      await pickLast(page, 'other');
      await page.keyboard.press('ArrowLeft');
      await find(page, '.change');
      assert.deepEqual(await textsOf(page, '.change'), [
        'stars.8 nothing → "a-package-with-number-9"',
      ]);
    });

    inPage('open by keyboard to any depth, as text', async (page) => {
      const markup = '<img src=x>';
      let deep: unknown = markup;
      for (let n = 0; n < 15; n++) deep = { inner: deep };
      await send(page, 'stars/added', deep);
      await press(page, 'State');
      await (await find(page, '.parts button', 'stars:')).press('Enter');
      for (let n = 0; n < 15; n++) {
        await page.keyboard.press('Tab');
        await page.keyboard.press(n % 2 ? 'Enter' : ' ');
      }
      await find(page, '.leaf', `inner: "${markup}"`);
      assert.deepEqual(await textsOf(page, 'img'), []);
    });

    inPage('survive a cycle, a getter that throws and a vast string', async (page) => {
      await page.evaluate(() => window.inspected.sendAwkwardValue());
      await pickLast(page, 'awkward');
      assert.deepEqual(await textsOf(page, '.leaf'), ['trap: [getter]', 'self: [circular]']);
      await (await find(page, '.parts button', 'huge:')).click();
      await press(page, '4900 … 4999');
      await find(page, '.stretch');
      assert.equal((await textsOf(page, '.stretch')).join('').length, 200_000);
    });

    inPage('open 10,000 rows a hundred at a time', async (page, test) => {
      await send(page, 'rows/watch', 10_000);
      await press(page, 'Queries');
      for (const label of ['data: (10,000)', '9900 … 9999', '9999: {']) {
        const elapsed = await (
          await find(page, '.value button', label)
        ).evaluate(async (button) => {
          const start = performance.now();
          button.click();
          await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
          return Math.round(performance.now() - start);
        });
        test.diagnostic(`Opening "${label}" took ${elapsed} ms.`);
        assert.ok(elapsed < 1000);
      }
      await find(page, '.leaf', 'text: "Row 9999"');
      assert.equal((await textsOf(page, '.value')).length, 203);
    });
  });
}
