import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { ofType, type Module } from 'epic-runtime';
import type { Page } from 'playwright-core';
import type { Page as PuppeteerPage } from 'puppeteer-core';
import type { Action } from 'redux';
import { map, NEVER, type Observable } from 'rxjs';
import { copyTest, find, press, textsOf } from '../../spec/browser/inspector/drive-panel';
import { runCopy, type Reply } from '../../spec/inspector/run-copy';
import { inEachBrowser } from './in-each-browser';
import { button, link, searchFor, until, visit } from './visit';

const marbles = (page: Page) => page.getByRole('option').locator('title').allTextContents();

async function clearAfterSearch(page: Page): Promise<void> {
  await page.getByRole('option', { name: 'results/success' }).waitFor();
  await searchFor(page, 'rxjs');
  await page.getByRole('option', { name: 'results/success' }).nth(1).waitFor();
  await button(page, 'Clear').click();
  assert.deepEqual(await marbles(page), []);
}

visit(
  "draws a line from cause to consequence across lanes, and shows an action's details",
  {},
  async (page) => {
    await clearAfterSearch(page);
    await link(page, 'rxjs').click();
    const cause = page.getByRole('option', { name: 'detail/success' });
    const consequence = page.getByRole('option', { name: 'recent/viewed' });
    await consequence.click();

    const centres = await Promise.all(
      [cause, consequence].map(async (marble) =>
        (await marble.getAttribute('transform'))?.slice('translate('.length, -1),
      ),
    );
    assert.match(
      (await page.locator('.cause.lit').last().getAttribute('d')) ?? '',
      new RegExp(`^M${centres.join('C.* ')}$`),
    );
    assert.deepEqual(
      await page
        .getByRole('region', { name: 'Selected action' })
        .getByRole('definition')
        .allInnerTexts(),
      [
        'the epic rememberVisits',
        'detail/watch\ndetail/request\ndetail/success\nrecent/viewed',
        'recent.0 nothing → "rxjs"',
        '"rxjs"',
      ],
    );
  },
);

visit(
  "gives a lane to each member's modules, and to a lazy one once it loads",
  {},
  async (page) => {
    const lanes = () => page.locator('.lanes b, .lanes span').allTextContents();
    await searchFor(page, 'rxjs');
    await page.getByRole('button', { name: /^All \d+ modules$/ }).click();
    assert.deepEqual(
      (await lanes()).filter((name) => /^(explorer|search|live|navigation|route)$/.test(name)),
      ['explorer', 'search', 'navigation', 'route'],
    );
    await link(page, 'rxjs').click();
    await until(async () => (await lanes()).includes('live'));
  },
);

visit('shows a slow search in flight, and then its outcome', {}, async (page) => {
  await page.getByLabel('Slow server').check();
  await page.getByRole('tab', { name: 'Requests' }).click();
  await page.getByLabel('Search packages').fill('rxjs');
  await page.getByRole('row', { name: /"rxjs".*in flight/ }).waitFor();
  await page.getByRole('row', { name: /"rxjs".*success/ }).waitFor();
});

visit('shows a note that waits for the server', { path: '/package/rxjs' }, async (page) => {
  await page.getByLabel('New note').fill('Later');
  await page.getByLabel('Offline server').check();
  await button(page, 'Add note').click();
  await page.getByRole('tab', { name: 'Requests 1 waiting' }).click();
  await page.getByRole('row', { name: /"Later".*failed tr.*can't be reached.*waiting/ }).waitFor();
});

visit("lists a query's entries, with their watchers", { path: '/package/rxjs' }, async (page) => {
  await page.getByRole('tab', { name: 'Queries' }).click();
  await page.getByRole('row', { name: /detail "rxjs".*success fresh 1$/ }).waitFor();
  await page.getByLabel('Slow server').check();
  await link(page, 'tslib').click();
  await page.getByRole('row', { name: /detail "tslib".*pending stale, reading 1$/ }).waitFor();
  await page.getByRole('row', { name: /detail "rxjs".*success fresh 0$/ }).waitFor();
});

visit('marks the action at which an epic threw, and counts the restart', {}, async (page) => {
  await button(page, 'Make an epic throw').click();
  await page.getByRole('option', { name: 'faults/crashAsked, failure' }).click();
  await page.getByRole('region', { name: 'Selected action' }).getByText('Error: Boom').waitFor();
  await page.getByRole('tab', { name: 'Epics' }).click();
  await page.getByRole('row', { name: 'faults.crash in explorer Error: Boom running 1' }).waitFor();
});

visit('pauses, resumes and filters', {}, async (page) => {
  await clearAfterSearch(page);
  await button(page, 'Pause').click();
  await page.getByLabel('Slow server').check();
  await page.waitForTimeout(300);
  await button(page, 'Resume').click();
  await button(page, 'Favourite rxjs').click();
  await page.getByRole('option').first().waitFor();
  assert.deepEqual(await marbles(page), ['favourites/toggled', 'toasts/shown']);
  await page.getByLabel('Filter actions').fill('TOAST');
  assert.deepEqual(await marbles(page), ['toasts/shown']);
});

visit('folds a whole scan into one marble', { path: '/scan' }, async (page) => {
  await button(page, 'Scan all packages').click();
  await page
    .getByRole('log')
    .getByText(/^Measured \d+ packages\.$/)
    .waitFor({ timeout: 120_000 });
  await until(async () => (await marbles(page)).at(-1) === 'toasts/shown');
  const total = Number(await page.getByRole('progressbar').getAttribute('max'));
  const all = await marbles(page);
  // A package that takes long to measure ends one burst, and the next begins.
  const counts = all
    .filter((name) => name.startsWith('scan/measured'))
    .map((name) => Number(name.split('×')[1] ?? 1));
  assert.equal(
    counts.reduce((sum, count) => sum + count),
    total,
  );
  assert.ok(all.includes('scan/started'), 'What came before the scan is still in view.');
  assert.equal(
    await page.getByRole('list', { name: 'Largest packages' }).getByRole('listitem').count(),
    10,
  );
});

// Required, because Node can't see `defineOutbox` among the exports of the library's source from an ES module.
const load = createRequire(import.meta.url);
const modules = [
  'faults/faults',
  'favourites/favourites',
  'recent/recent',
  'detail/detail',
  'notes/notes',
  'notes/refused',
  'notes/live',
  'search/search',
  'scan/scan',
].map(
  (file) =>
    Reflect.get(load(`../features/${file}.ts`) as object, file.replace(/.*\//, '')) as Module,
);

/** What the comments of a copied test ask for: each call gives its request's reply, and the socket is silent. */
const dependencies = (reply: Reply) => ({
  api: {
    search: reply.results,
    detail: reply.detail,
    notes: reply.notes,
    addNote: reply.addNote,
    listen: () => NEVER,
  },
});

/** Records what `act` does at `path`. The copy has to pass, and to fail once a module has the parts of `wrong`. */
function copies(
  what: string,
  path: string,
  wrong: Module,
  act: (page: PuppeteerPage) => Promise<unknown>,
): void {
  inEachBrowser(
    `copies a test of ${what}, which fails with a wrong "${wrong.name}"`,
    async ({ open }) => {
      const { page } = await open(path);
      await page.waitForSelector('[aria-label=Results] a, [aria-label="New note"]');
      await press(page, 'Clear');
      await act(page);
      await press(page, 'Requests');
      await find(page, 'td', 'success');
      await until(async () => !(await textsOf(page, 'td.running, td.waiting')).length);

      const source = await copyTest(page);
      assert.doesNotMatch(source, /can't reproduce|Actions are missing/);
      await runCopy(source, modules, dependencies).catch((error: unknown) => {
        throw new Error(`This copy failed:\n${source}`, { cause: error });
      });
      const broken = modules.map((each) =>
        each.name === wrong.name ? { ...each, ...wrong } : each,
      );
      await assert.rejects(runCopy(source, broken, dependencies), /actions differ|deep-equal/);
    },
  );
}

copies('a search', '/', { name: 'search', epic: () => NEVER }, async (page) => {
  await page.type('[aria-label="Search packages"]', 'rxjs', { delay: 30 });
  await find(page, 'title', 'search/paused');
  await page.waitForSelector('[aria-label=Results][aria-busy=false] a[href$="/rxjs"]');
});

copies('opening a package', '/', { name: 'recent', reducer: () => [] }, async (page) => {
  await page.click('[aria-label=Results] a');
  await page.waitForSelector('[aria-label="New note"]');
  await find(page, 'title', 'outbox/retry');
});

const retryAtEachNote = (action$: Observable<Action>) =>
  action$.pipe(
    ofType('addNote/success'),
    map(() => ({ type: 'outbox/retry' })),
  );

copies('saving a note', '/package/redux', { name: 'live', epic: retryAtEachNote }, async (page) => {
  await page.type('[aria-label="New note"]', 'Worth a look');
  await page.keyboard.press('Enter');
  await find(page, 'title', 'addNote/success');
});
