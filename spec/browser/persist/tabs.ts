import type { Page } from 'puppeteer-core';
import { checkOut } from '../../persist/released/check-out';
import { BROWSERS, type BrowserName } from './browsers';
import type {} from './page';
import { inBrowser } from './in-browser';
import { bundle, serve } from './site';

export const STORAGES = ['localStorage', 'IndexedDB'];

const scripts = new Map<string | null, Promise<string>>();

/** Today's code, or with `release=<commit>` in the query string, that release's. */
function script(query: URLSearchParams): Promise<string> {
  const release = query.get('release');
  if (!scripts.has(release)) {
    const library = release ? `${checkOut(release)}/src` : undefined;
    scripts.set(release, bundle('spec/browser/persist/page.ts', library));
  }
  return scripts.get(release)!;
}

/** A test in each browser. `open` takes more of the query string, such as `sync`. */
export function inTabs(
  storage: string,
  name: string,
  run: (open: (options?: string) => Promise<Page>) => Promise<void>,
  browsers: readonly BrowserName[] = BROWSERS,
): void {
  for (const browser of browsers) {
    inBrowser(
      browser,
      `${storage}: ${name}`,
      () => serve(script),
      (open) => run((options = '') => open(`storage=${storage}&${options}`)),
    );
  }
}

export const itemsIn = (tab: Page) => tab.evaluate(() => window.persisted.items());
export const sortedIn = async (tab: Page) => (await itemsIn(tab)).sort();
export const reportsIn = (tab: Page) => tab.evaluate(() => window.persisted.reports);
export const storedIn = (tab: Page) => tab.evaluate(() => window.persisted.stored());
export const keysIn = (tab: Page) => tab.evaluate(() => Object.keys(localStorage));
export const add = (tab: Page, item: string) =>
  tab.evaluate((each) => window.persisted.add(each), item);

/** Only the message is passed on, since an `AggregateError` doesn't come out of Firefox whole. */
export async function flush(tab: Page): Promise<void> {
  const failure = await tab.evaluate(() => window.persisted.flush().then(() => '', String));
  if (failure) throw new Error(failure);
}

export const signOut = (tab: Page) =>
  tab.evaluate(() => (window.persisted.signOut(), window.persisted.flush()));

export async function save(tab: Page, item: string): Promise<void> {
  await add(tab, item);
  await flush(tab);
}

/** Has each tab add `count` items at the same time as the others. Resolves with all, sorted. */
export async function addInEach(
  tabs: readonly Page[],
  count: number,
  pace: 'flush' | 'task' | 'burst',
): Promise<string[]> {
  const lists = tabs.map((_, tab) => Array.from({ length: count }, (_, n) => `${tab}-${n}`));
  const addAll = async (items: string[], how: typeof pace) => {
    for (const item of items) {
      window.persisted.add(item);
      if (how === 'flush') await window.persisted.flush();
      if (how === 'task') await window.persisted.nextTask();
    }
    await window.persisted.flush();
  };
  await Promise.all(tabs.map((tab, index) => tab.evaluate(addAll, lists[index]!, pace)));
  return lists.flat().sort();
}

/** Freezes a tab, as Chromium does to one in the background. Returns what wakes it. */
export async function freeze(tab: Page): Promise<() => Promise<unknown>> {
  const session = await tab.createCDPSession();
  await session.send('Page.setWebLifecycleState', { state: 'frozen' });
  return () => session.send('Page.setWebLifecycleState', { state: 'active' });
}
