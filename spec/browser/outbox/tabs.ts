import type { Page } from 'puppeteer-core';
import { checkOut } from '../../persist/released/check-out';
import type { BrowserName } from '../persist/browsers';
import { inBrowser } from '../persist/in-browser';
import { bundle, serve } from '../persist/site';
import type {} from './page';
import { createApi } from './server';

const scripts = new Map<string | null, Promise<string>>();

/** Today's code, or with `release=<commit>` in the query string, that release's. */
function scriptFor(query: URLSearchParams): Promise<string> {
  const release = query.get('release');
  if (!scripts.has(release)) {
    const library = release ? `${checkOut(release)}/src` : undefined;
    scripts.set(release, bundle('spec/browser/outbox/page.ts', library));
  }
  return scripts.get(release)!;
}

export function withApi(
  browser: BrowserName,
  storage: string,
  name: string,
  run: (
    open: (query?: string) => Promise<Page>,
    api: ReturnType<typeof createApi>,
  ) => Promise<void>,
) {
  const api = createApi();
  const site = () => serve(scriptFor, api.listener);
  inBrowser(browser, `${storage}: ${name}`, site, (open) =>
    run((query = '') => open(`storage=${storage}&${query}`), api),
  );
}

export const write = (tab: Page, ...notes: string[]) =>
  tab.evaluate((all) => (all.forEach(window.app.write), window.app.stored()), notes);
export const stateIn = (tab: Page) => tab.evaluate(() => window.app.state());
export const queuedIn = async (tab: Page) => (await stateIn(tab)).outbox.map(({ input }) => input);
