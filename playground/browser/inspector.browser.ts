import assert from 'node:assert/strict';
import { compileFunction } from 'node:vm';
import { expectRuntime } from 'epic-runtime/testing';
import type { Page } from 'playwright-core';
import { favourites } from '../features/favourites/favourites';
import { button, link, searchFor, until, visit } from './visit';

const marbles = (page: Page) => page.getByRole('option').locator('title').allTextContents();

async function clearAfterSearch(page: Page): Promise<void> {
  await page.getByRole('option', { name: 'find/success' }).waitFor();
  await searchFor(page, 'rxjs');
  await page.getByRole('option', { name: 'find/success' }).nth(1).waitFor();
  await button(page, 'Clear').click();
  assert.deepEqual(await marbles(page), []);
}

visit(
  "draws a line from cause to consequence across lanes, and shows an action's details",
  {},
  async (page) => {
    await clearAfterSearch(page);
    await link(page, 'rxjs').click();
    const cause = page.getByRole('option', { name: 'route/followed' });
    const consequence = page.getByRole('option', { name: 'recent/viewed' });
    await consequence.click();

    const centres = await Promise.all(
      [cause, consequence].map(async (marble) =>
        (await marble.getAttribute('transform'))?.slice('translate('.length, -1),
      ),
    );
    assert.match(
      (await page.locator('.cause.lit').getAttribute('d')) ?? '',
      new RegExp(`^M${centres.join('C.* ')}$`),
    );
    assert.deepEqual(
      await page
        .getByRole('region', { name: 'Selected action' })
        .getByRole('definition')
        .allInnerTexts(),
      [
        'the epic rememberVisits',
        'route/followed\nrecent/viewed',
        'recent [] → ["rxjs"]',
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
    assert.deepEqual(await lanes(), [
      'explorer',
      'faults',
      'favourites',
      'recent',
      'saveNote',
      'outbox',
      'notes',
      'find',
      'search',
      'scan',
      'navigation',
      'route',
    ]);
    await link(page, 'rxjs').click();
    await until(async () => (await lanes()).includes('detail'));
  },
);

visit('shows a slow search in flight, and then the keystroke that aborted it', {}, async (page) => {
  await page.getByLabel('Slow server').check();
  await page.getByRole('tab', { name: 'Requests' }).click();
  await page.getByLabel('Search packages').fill('rxjs');
  await page.getByRole('row', { name: /"rxjs".*in flight/ }).waitFor();
  await page.getByLabel('Search packages').fill('redux');
  await page
    .getByRole('row', { name: /"rxjs".*was cancelled. \(at search\/typed\).*aborted/ })
    .waitFor();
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

visit(
  'copies a marble test that passes',
  { permissions: ['clipboard-read', 'clipboard-write'] },
  async (page) => {
    await clearAfterSearch(page);
    await button(page, 'Favourite rxjs').click();
    await button(page, 'Copy as marble test').click();
    await page.getByText('Copied to the clipboard.').waitFor();

    const source = await page.evaluate(() => navigator.clipboard.readText());
    const run = compileFunction(source, ['expectRuntime', 'modules', 'dependencies']) as (
      ...values: unknown[]
    ) => void;
    run(expectRuntime, [favourites], {});
    assert.throws(() => run(expectRuntime, [], {}), /Added rxjs to your favourites/);
  },
);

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
