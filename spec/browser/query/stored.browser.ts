import assert from 'node:assert/strict';
import type { RequestListener } from 'node:http';
import { json } from 'node:stream/consumers';
import type { Page } from 'puppeteer-core';
import { checkOut } from '../../persist/released/check-out';
import type { BrowserName } from '../persist/browsers';
import { eventually, inBrowser } from '../persist/in-browser';
import { bundle, serve } from '../persist/site';
import type {} from './stored-page';

const RELEASED = 'release=739a6fe';

const scripts = new Map<string | null, Promise<string>>();

function scriptFor(query: URLSearchParams): Promise<string> {
  const release = query.get('release');
  if (!scripts.has(release)) {
    const library = release ? `${checkOut(release)}/src` : undefined;
    scripts.set(release, bundle('spec/browser/query/stored-page.ts', library));
  }
  return scripts.get(release)!;
}

interface World {
  /** The server's lists. One that isn't here has its own name as its only item. */
  readonly lists: Record<string, string[]>;
  readonly open: (query?: string, isOffline?: boolean) => Promise<Page>;
  readonly setOffline: (tab: Page, isOffline: boolean) => Promise<void>;
}

function withLists(
  browser: BrowserName,
  storage: string,
  name: string,
  run: (world: World) => Promise<void>,
) {
  const lists: World['lists'] = {};
  let isReachable = true;
  const api: RequestListener = (request, response) => {
    const answer = (body: unknown) => {
      if (!isReachable) return request.socket.destroy();
      const { list, item } = body as { list: string; item?: string };
      if (item) lists[list]!.push(item);
      return response.end(JSON.stringify(lists[list] ?? [list]));
    };
    json(request).then(answer, () => undefined);
  };
  /** Chromium's page is told that it is offline. Firefox's only finds that nothing gets through. */
  async function setOffline(tab: Page, isOffline: boolean) {
    isReachable = !isOffline;
    if (browser === 'Chromium') await tab.setOfflineMode(isOffline);
  }
  const site = () => serve(scriptFor, api);
  inBrowser(browser, `${storage}: ${name}`, site, (openTab) =>
    run({
      lists,
      setOffline,
      async open(query = '', isOffline = false) {
        const tab = await openTab(`storage=${storage}&${query}`);
        if (isOffline) await setOffline(tab, true);
        await tab.evaluate(() => window.startStored());
        return tab;
      },
    }),
  );
}

const visit = (tab: Page, list: string) => tab.evaluate((to) => window.stored.visit(to), list);
const onShow = (tab: Page) => tab.evaluate(() => document.body.innerText.split('\n'));
const reportsIn = (tab: Page) => tab.evaluate(() => window.stored.reports);
const dataIn = (tab: Page, names: string[]) =>
  tab.evaluate((all) => all.map((list) => window.stored.entry(list).data), names);
const read = (tab: Page, names: string[]) =>
  tab.evaluate((all) => Promise.all(all.map((list) => window.stored.read(list))), names);

for (const [browser, storage] of [
  ['Chromium', 'localStorage'],
  ['Chromium', 'IndexedDB'],
  ['Firefox', 'localStorage'],
] as const) {
  withLists(
    browser,
    storage,
    'an app opens offline the next day, with its lists and its queued writes on show',
    async ({ lists, open, setOffline }) => {
      Object.assign(lists, { shop: ['milk'], chores: ['sweep'] });
      const today = await open();
      await visit(today, 'chores');
      await visit(today, 'shop');
      await setOffline(today, true);
      await today.evaluate(() => window.stored.add('shop', 'eggs'));
      await today.evaluate(() => window.stored.add('chores', 'dust'));
      await today.close();

      const tomorrow = await open('hoursAhead=24', true);
      await visit(tomorrow, 'shop');
      assert.deepEqual(await onShow(tomorrow), ['milk', 'eggs (unsent)']);
      await tomorrow.evaluate(() => window.stored.pass(1));
      await visit(tomorrow, 'chores');
      assert.deepEqual(await onShow(tomorrow), ['sweep', 'dust (unsent)']);
      await assert.rejects(visit(tomorrow, 'never seen'));
      assert.deepEqual(await dataIn(tomorrow, ['shop']), [['milk', 'eggs (unsent)']]);
      await tomorrow.evaluate(() => window.stored.flush());
      await tomorrow.close();

      // The reads that failed have left the stored answers as they were.
      const dayAfter = await open('hoursAhead=48', true);
      await visit(dayAfter, 'chores');
      assert.deepEqual(await onShow(dayAfter), ['sweep', 'dust (unsent)']);
      await setOffline(dayAfter, false);
      await eventually(() => onShow(dayAfter), ['sweep', 'dust']);
      assert.deepEqual(lists, { shop: ['milk', 'eggs'], chores: ['sweep', 'dust'] });
      assert.deepEqual(await reportsIn(dayAfter), []);
      await dayAfter.evaluate(() => window.stored.flush());
      await dayAfter.close();

      // It is over a week since the shopping list was watched, and less since the chores were.
      const nextWeek = await open(`hoursAhead=${8.5 * 24}`, true);
      await assert.rejects(visit(nextWeek, 'shop'));
      await visit(nextWeek, 'chores');
      assert.equal((await onShow(nextWeek))[0], 'sweep');
    },
  );

  withLists(
    browser,
    storage,
    'a released tab and a new one share a stored query, and each opens all that the other stored',
    async ({ lists, open }) => {
      // More than 16 entries split a slice's tree.
      const names = (by: string) => Array.from({ length: 20 }, (_, n) => `${by} ${n}`);
      const all = [...names('old'), ...names('new')];
      const expected = () => all.map((list) => lists[list] ?? [list]);
      const [released, today] = [await open(`sync&${RELEASED}`), await open('sync')];
      await read(released, names('old'));
      await read(today, names('new'));
      const tabs = [released, today];
      async function expectAllToHaveAll() {
        for (const tab of tabs) await eventually(() => dataIn(tab, all), expected());
        for (const query of [RELEASED, '']) {
          const next = await open(query);
          assert.deepEqual([await dataIn(next, all), await reportsIn(next)], [expected(), []]);
          await next.close();
        }
      }
      await expectAllToHaveAll();

      // Each brings a newer answer for an entry of the other's.
      lists['new 0'] = ['changed'];
      await read(released, ['new 0']);
      await expectAllToHaveAll();
      lists['old 0'] = ['changed'];
      await read(today, ['old 0']);
      await expectAllToHaveAll();
      for (const tab of tabs) assert.deepEqual(await reportsIn(tab), []);
    },
  );
}
