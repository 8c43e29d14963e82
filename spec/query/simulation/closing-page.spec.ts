import { watchQuery } from 'epic-runtime/query';
import { SimulatedBrowser } from '../../persist/simulation/browser';
import { Disk } from './disk';
import { openPage, type Page } from './page';
import { DAY } from './record-rules';
import { Server, TOPICS } from './server';

/** Tabs on `localStorage`, of which the first watches all the articles. */
async function openTabs(count: number) {
  const browser = new SimulatedBrowser(1, { hasLocks: true, latency: 5, staleness: 0 });
  const disk = new Disk(browser, true, Infinity);
  const server = new Server(browser);
  const judge = (_: unknown, check: () => void) => check();
  const world = { server, disk, keepFor: undefined, judge, say: undefined };
  async function open() {
    const tab = browser.openTab();
    let page!: Page;
    browser.after(0, tab, () => void openPage(tab, false, world).then((each) => (page = each)));
    await browser.run(1000);
    return page;
  }
  const page = await open();
  for (let opened = 1; opened < count; opened++) await open();
  const inTab = (run: () => unknown) => (browser.after(0, page.tab, run), browser.run(3000));
  await inTab(() =>
    TOPICS.map((each) => watchQuery(page.runtime, page.articles, each).subscribe()),
  );
  return { browser, disk, page, open, inTab };
}

it('an entry that was watched until its page closed lives for a week from then', async () => {
  const { browser, page, open, inTab } = await openTabs(1);
  const shown = TOPICS.filter(page.shown);
  browser.clockOffset += 6 * DAY;
  await inTab(() => browser.leave(page.tab));
  browser.clockOffset += 6 * DAY;
  expect(shown).not.toEqual([]);
  expect(TOPICS.filter((await open()).shown)).toEqual(shown);
});

it.each([1, 2])('a cache gives way to the last change of a closing page, of %s', async (tabs) => {
  const { browser, disk, page, inTab } = await openTabs(tabs);
  disk.quota = disk.record!.length + 100;
  const text = 'y'.repeat(1000);
  await inTab(() => {
    page.runtime.dispatch({ type: 'typed', payload: text });
    browser.leave(page.tab);
  });
  expect(disk.items.get('app:draft')).toContain(text);
});
