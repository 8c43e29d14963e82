import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../../../playground/browser/chromium';
import { servePage } from './serve-page';

const panel = (page: Page) => page.getByRole('region', { name: 'Inspector' });
const details = (page: Page) => page.getByRole('region', { name: 'Selected action' });
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const marble = (page: Page, name: string) => page.getByRole('option', { name, exact: true });
const lanes = (page: Page) => page.locator('.lanes span').allTextContents();
const send = (page: Page, type: string, payload?: unknown) =>
  page.evaluate((action) => window.inspected.send(action.type, action.payload), { type, payload });

void describe('the inspector in a page with no framework, under a strict policy', () => {
  let browser: Browser;
  let site: Awaited<ReturnType<typeof servePage>>;
  before(async () => {
    [browser, site] = await Promise.all([launchChromium(), servePage()]);
  });
  after(async () => {
    await browser.close();
    site.close();
  });

  /** A test on a fresh page. It fails at anything in the console, where a policy's refusals go too. */
  function inPage(name: string, run: (page: Page) => Promise<void>): void {
    void it(name, async () => {
      const page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
      const printed: string[] = [];
      page.setDefaultTimeout(20_000);
      page.on('pageerror', ({ message }) => printed.push(message));
      page.on('console', (message) => printed.push(message.text()));
      try {
        await page.goto(site.url);
        await run(page);
        assert.deepEqual(printed, []);
      } finally {
        await page.close();
      }
    });
  }

  inPage('floats over the page, hides, and leaves nothing behind', async (page) => {
    const box = await panel(page).boundingBox();
    assert.deepEqual([box!.x + box!.width, box!.y + box!.height], [988, 688]);
    await button(page, 'Hide').click();
    await send(page, 'count/add');
    await page.getByText('1 action').waitFor();
    assert.ok((await panel(page).boundingBox())!.height < 60);
    await button(page, 'Show').click();
    await marble(page, 'count/add').waitFor();

    await page.evaluate(() => [window.inspected.unmount(), window.inspected.unmount()]);
    assert.equal(await page.locator('epic-runtime-inspector').count(), 0);
  });

  inPage('goes into a container, after what that holds', async (page) => {
    await page.evaluate(() => {
      const { unmount, mountInspector, runtime } = window.inspected;
      unmount();
      mountInspector(runtime, { container: document.querySelector('#place')! });
    });
    assert.equal(await page.locator('#place > p + epic-runtime-inspector').count(), 1);
    assert.equal(await panel(page).evaluate((each) => getComputedStyle(each).position), 'static');
  });

  inPage('names what is wrong with its arguments', async (page) => {
    const messages = await page.evaluate(() => {
      const { mountInspector, runtime } = window.inspected;
      const calls = [
        [{}],
        [runtime, document.body],
        [runtime, { container: null }],
        [runtime, { parent: 1 }],
      ];
      return calls.map((given) => {
        try {
          return String(Reflect.apply(mountInspector, undefined, given));
        } catch (error) {
          return (error as Error).message.split(',')[0];
        }
      });
    });
    assert.deepEqual(messages, [
      'Expected a runtime or a composite to inspect',
      'Expected an object of options',
      'Expected the container to be an element',
      'Expected a known field in the options of mountInspector',
    ]);
  });

  inPage("neither takes the page's styles nor gives its own", async (page) => {
    const look = () =>
      panel(page).evaluate((each) => {
        const { color, backgroundColor, font, letterSpacing, textTransform, direction } =
          getComputedStyle(each);
        const { x, y, width, height } = each.getBoundingClientRect();
        return [
          color,
          backgroundColor,
          font,
          letterSpacing,
          textTransform,
          direction,
          x,
          y,
          width,
          height,
        ];
      });
    const heading = page.getByRole('heading', { name: 'A plain page' });
    assert.equal(await heading.evaluate((each) => getComputedStyle(each).color), 'rgb(0, 0, 0)');
    const quiet = await look();
    await page.evaluate(() => document.documentElement.classList.add('loud'));
    assert.equal(await heading.evaluate((each) => getComputedStyle(each).color), 'rgb(255, 0, 0)');
    assert.deepEqual(await look(), quiet);
  });

  inPage('follows light and dark, and fits a phone', async (page) => {
    const background = () => panel(page).evaluate((each) => getComputedStyle(each).backgroundColor);
    assert.equal(await background(), 'rgb(255, 255, 255)');
    await page.emulateMedia({ colorScheme: 'dark' });
    assert.equal(await background(), 'rgb(28, 28, 37)');
    await page.setViewportSize({ width: 320, height: 640 });
    assert.equal(await panel(page).evaluate((each) => each.scrollWidth), 294);
  });

  inPage('draws each request as a bar from its action to its ending', async (page) => {
    await send(page, 'wait/request', 60_000);
    await page.locator('.bar.running').waitFor();
    await page.getByRole('tab', { name: 'Requests 1 in flight' }).waitFor();
    await send(page, 'wait/cancel');
    await send(page, 'wait/request', 10);
    await send(page, 'wait/request', -20);
    await page.locator('.bar.failure').waitFor();
    assert.match(
      (await page.locator('.bar text').allTextContents()).join(),
      /^⊘ aborted [\d.]+ m?s,✓ success [\d.]+ m?s,✕ failure [\d.]+ m?s$/,
    );

    const bar = (await page.locator('.bar.aborted rect').boundingBox())!;
    const centres = [marble(page, 'wait/request').first(), marble(page, 'wait/aborted')].map(
      async (each) => {
        const { x, width } = (await each.boundingBox())!;
        return Math.round(x + width / 2);
      },
    );
    assert.deepEqual([bar.x, bar.x + bar.width].map(Math.round), await Promise.all(centres));
    await page.locator('.bar.aborted rect').click();
    await details(page).getByText('was cancelled. (at wait/cancel)').waitFor();
  });

  inPage('shows an action that nothing took', async (page) => {
    await send(page, 'count/ad');
    await marble(page, 'count/ad, not taken').click();
    await details(page).getByText('No reducer or epic took this action.').waitFor();
  });

  inPage('shows markup as text, and cuts an awkward value short', async (page) => {
    const markup = '<img src=x>';
    await send(page, markup, markup);
    await marble(page, `${markup}, not taken`).click();
    await details(page).getByText(`"${markup}"`).waitFor();
    assert.equal(await page.locator('img').count(), 0);

    await page.evaluate(() => window.inspected.sendAwkwardValue());
    await marble(page, 'awkward, not taken').click();
    assert.match(
      await details(page).locator('.parts').innerText(),
      /^trap: \[getter]\nself: \[circular]\nhuge: "x{89}…$/,
    );
    await button(page, 'Copy as marble test').click();
    await page.getByRole('status').getByText('No test could be written.').waitFor();
  });

  inPage('works by keyboard alone, and keeps its keys from the page', async (page) => {
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.evaluate(() =>
      document.addEventListener('keydown', ({ key }) => key === 'c' && console.log('A shortcut')),
    );
    await send(page, 'count/ask');
    await send(page, 'other');
    await marble(page, 'other, not taken').waitFor();

    await press('Tab', 'Tab', 'c', 'Tab', 'Tab', 'Tab', 'Tab', 'End');
    await details(page).getByRole('heading', { name: 'count/add' }).waitFor();
    await press('Tab', 'Tab', 'Tab', 'Enter');
    await details(page).getByRole('heading', { name: 'count/ask' }).waitFor();
    await press('Shift+Tab', 'Shift+Tab', 'ArrowLeft');
    await page.getByRole('row', { name: 'count running 0' }).waitFor();
  });

  inPage('gives lanes to those of 100 modules that act, and finds the rest', async (page) => {
    await page.evaluate(() => window.inspected.addModules(98));
    await send(page, 'module90/ask');
    await marble(page, 'module90/add').waitFor();
    assert.deepEqual(await lanes(page), ['module90']);

    await button(page, 'All 100 modules').click();
    assert.equal((await lanes(page)).length, 100);
    await page.getByRole('listbox').press('End');
    const [view, chosen] = await Promise.all(
      [page.getByRole('listbox'), marble(page, 'module90/add')].map((each) => each.boundingBox()),
    );
    assert.ok(
      chosen!.y > view!.y && chosen!.y < view!.y + view!.height,
      'The selection is in view.',
    );
    await page.getByLabel('Filter actions').fill('module42');
    assert.deepEqual(await lanes(page), ['module42']);
  });

  inPage('folds a burst into one marble, and steps through it', async (page) => {
    await page.evaluate(() => {
      for (let n = 1; n <= 1000; n++) window.inspected.send('count/add', n);
    });
    await marble(page, 'count/add ×1000').click();
    await button(page, 'Previous').click();
    await details(page).getByText('count 998 → 999').waitFor();
  });

  inPage('draws only the marbles near the view, and scrolls back to the oldest', async (page) => {
    await page.evaluate(() => {
      for (let n = 1; n <= 2000; n++) window.inspected.send(`type${n}`);
    });
    await marble(page, 'type2000, not taken').waitFor();
    assert.ok((await page.getByRole('option').count()) < 100);
    await page.setViewportSize({ width: 400, height: 700 });
    await page.waitForFunction(
      (view) => view!.scrollWidth - view!.scrollLeft - view!.clientWidth < 1,
      await page.getByRole('listbox').elementHandle(),
    );
    await page.getByRole('listbox').press('Home');
    await marble(page, 'type1502, not taken').click();
    await details(page).getByRole('heading', { name: 'type1502' }).waitFor();
  });

  inPage('keeps its history on show after the runtime is disposed', async (page) => {
    await send(page, 'wait/request', 60_000);
    await page.evaluate(() => window.inspected.runtime.dispose());
    await page.getByText('1 action, disposed').waitFor();
    await page.locator('.bar.aborted').waitFor();
  });
});
