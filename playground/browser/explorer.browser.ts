import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SLOW_MS, startApiServer } from '../server/api-server';
import { readIndex } from '../server/package-index';
import { writeSamplePackages } from '../server/sample-packages';
import { button, heading, link, playground, results, searchFor, until, visit } from './visit';

visit('searches the installed packages as you type', {}, async (page) => {
  await results(page).first().waitFor();
  await page.getByLabel('Search packages').pressSequentially('rxjs');
  await until(async () => (await results(page).first().textContent()) === 'rxjs');
  const { version } = JSON.parse(readFileSync('node_modules/rxjs/package.json', 'utf8')) as {
    version: string;
  };
  await page.getByText(version, { exact: true }).first().waitFor();
});

visit('never lets a slow old search overwrite a newer one', {}, async (page) => {
  await page.getByLabel('Slow server').check();
  const slow = page.waitForRequest(/q=rxjs&slow/);
  await page.getByLabel('Search packages').fill('rxjs');
  await slow;
  await page.getByText('Searching…').waitFor();
  await page.getByLabel('Slow server').uncheck();
  await searchFor(page, 'redux');
  await sleep(SLOW_MS + 200);
  assert.equal(await results(page).first().textContent(), 'redux');
});

visit('shows descriptions and search text as text', {}, async (page) => {
  const markup = '<img src=x onerror="document.title=1">';
  await page.getByLabel('Search packages').fill(markup);
  await page.getByText(`No package matches “${markup}”.`).waitFor();

  const folder = writeSamplePackages({
    'odd/package.json': JSON.stringify({ description: markup }),
  });
  const other = await startApiServer(await readIndex(folder, console.warn));
  try {
    await page.route(/api\/(search|package|notes)/, async (route) => {
      await route.fulfill({
        response: await route.fetch({
          url: route.request().url().replace(playground.url, other.url),
        }),
      });
    });
    await searchFor(page, 'odd');
    await page.getByText(markup, { exact: true }).waitFor();
    await link(page, 'odd').click();
    await page.getByLabel('New note').waitFor();
    await page.getByRole('main').getByText(markup, { exact: true }).waitFor();
    assert.equal(await page.locator('img').count(), 0);
  } finally {
    await other.close();
    rmSync(folder, { recursive: true });
  }
});

visit('goes back and forward', {}, async (page) => {
  await searchFor(page, 'rxjs');
  await link(page, 'rxjs').click();
  await page
    .getByRole('region', { name: 'Dependencies' })
    .getByRole('link', { name: 'tslib' })
    .click();
  await page
    .getByRole('region', { name: 'Dependents' })
    .getByRole('link', { name: 'rxjs', exact: true })
    .waitFor();

  await page.goBack();
  await heading(page, 'rxjs');
  await page.goBack();
  assert.equal(await page.getByLabel('Search packages').inputValue(), 'rxjs');
  await page.goForward();
  await page.getByText(/^\d+\.\d MB$/).waitFor();
  assert.deepEqual(
    await page
      .getByRole('navigation', { name: 'Recently viewed' })
      .getByRole('link')
      .allTextContents(),
    ['rxjs', 'tslib'],
  );
});

visit(
  'opens a deep link to a scoped package',
  { path: '/package/%40reduxjs%2Ftoolkit' },
  async (page) => {
    await heading(page, '@reduxjs/toolkit');
    await link(page, 'immer').waitFor();
  },
);

visit(
  'opens a deep link to a name with a dot',
  { path: '/package/lodash.memoize' },
  async (page) => {
    await page.getByText('Size on disk').waitFor();
  },
);

visit(
  "says so when a package isn't installed",
  { path: '/package/not-installed', provokes: 404 },
  async (page) => {
    await page.getByRole('alert').getByText('No such package is installed here.').waitFor();
  },
);

visit("streams a scan, and a cancel stops the server's work", { path: '/scan' }, async (page) => {
  const { scans } = playground.api;
  await page.getByLabel('Slow server').check();
  await button(page, 'Scan all packages').click();
  await until(async () => Number(await page.getByRole('progressbar').getAttribute('value')) >= 3);
  assert.equal(scans.running, 1);
  await button(page, 'Cancel').click();
  await until(() => scans.running === 0);
  const { measured } = scans;
  await sleep(400);
  assert.equal(scans.measured, measured);
  assert.ok(measured < Number(await page.getByRole('progressbar').getAttribute('max')));
});

visit('shows a failed scan', { path: '/scan', provokes: 503 }, async (page) => {
  await page.getByLabel('Failing server').check();
  await button(page, 'Scan all packages').click();
  await page.getByRole('alert').getByText('The scan lost its connection.').waitFor();
});

visit('brings favourites back from localStorage, with a toast only the once', {}, async (page) => {
  await searchFor(page, 'rxjs');
  await button(page, 'Favourite rxjs').click();
  await page.getByRole('log').getByText('Added rxjs to your favourites.').waitFor();
  await page.goto('/favourites');
  await page
    .getByRole('list', { name: 'Favourites' })
    .getByRole('link', { name: 'rxjs' })
    .waitFor();
  assert.equal(
    await page.evaluate(() => localStorage.getItem('explorer:favourites')),
    '{"format":1,"version":1,"data":["rxjs"]}',
  );
  assert.equal(await page.getByRole('log').textContent(), '');
});

visit('lives on when an epic throws', {}, async (page) => {
  for (let n = 0; n < 4; n++) await button(page, 'Make an epic throw').click();
  await page
    .getByRole('log')
    .getByText('The epic faults.crash threw "Boom" and was restarted.')
    .first()
    .waitFor();
  await searchFor(page, 'redux');
});

visit('works by keyboard alone', {}, async (page) => {
  const focused = () =>
    page.evaluate(() => {
      const active = document.activeElement?.shadowRoot?.activeElement ?? document.activeElement;
      return active?.getAttribute('aria-label') ?? active?.textContent;
    });
  async function tabTo(name: string) {
    for (let presses = 0; (await focused()) !== name; presses++) {
      assert.ok(presses < 40, `Tab never reached "${name}".`);
      await page.keyboard.press('Tab');
    }
  }
  await tabTo('Search packages');
  await page.keyboard.type('rxjs');
  await until(async () => (await results(page).first().textContent()) === 'rxjs');
  await tabTo('rxjs');
  await page.keyboard.press('Enter');
  await page.getByText('Size on disk').waitFor();
  await tabTo('Favourite rxjs');
  await page.keyboard.press('Space');
  await page.getByRole('option', { name: 'toasts/shown' }).waitFor();
  await tabTo('Actions');
  await page.keyboard.press('End');
  await page.keyboard.press('ArrowLeft');
  await page.getByRole('heading', { name: 'favourites/toggled' }).waitFor();
});

for (const [colorScheme, background] of [
  ['light', 'rgb(246, 246, 249)'],
  ['dark', 'rgb(18, 18, 24)'],
] as const) {
  visit(
    `fits a phone in ${colorScheme}`,
    { colorScheme, viewport: { width: 320, height: 640 } },
    async (page) => {
      for (const [path, text] of [
        ['/', 'Loading more'],
        ['/package/%40typescript-eslint%2Feslint-plugin', 'Size on disk'],
        ['/scan', 'Not scanned'],
      ] as const) {
        await page.goto(path);
        await page.getByText(text).waitFor();
        assert.deepEqual(
          await page.evaluate(() => [
            document.documentElement.scrollWidth,
            getComputedStyle(document.body).backgroundColor,
          ]),
          [320, background],
        );
      }
    },
  );
}
