import assert from 'node:assert/strict';
import { inEachBrowser } from './in-each-browser';
import { becomes, type Tab } from './tab';

const names = (tab: Tab) => tab.texts('[aria-label=Results] a');
const count = async (tab: Tab) => (await names(tab)).length;
const scrollToEnd = (tab: Tab) =>
  tab.page.$eval('.results', (list) => {
    list.scrollTo(0, list.scrollHeight);
    list.scrollIntoView(false);
  });

for (const width of [1280, 360]) {
  inEachBrowser(
    `loads results as you scroll, and recovers from a failed page, at ${width} px`,
    async ({ open }) => {
      const tab = await open('/', width, 700);
      await becomes(() => count(tab), 30);
      await scrollToEnd(tab);
      await becomes(() => count(tab), 60);

      await tab.click('Failing server');
      await scrollToEnd(tab);
      await tab.shows('The server is failing on purpose.');
      assert.equal(await count(tab), 60);
      await tab.click('Failing server');
      await tab.shows('The server is failing on purpose.', false);
      await becomes(async () => (await scrollToEnd(tab), (await count(tab)) > 60), true);
      const all = await names(tab);
      assert.equal(new Set(all).size, all.length);
    },
  );
}

inEachBrowser(
  'offers Retry for the first package when the network is cut',
  async ({ open, network }) => {
    const tab = await open('/');
    await becomes(() => count(tab), 30);
    const [name = ''] = await names(tab);
    network.set('no api');
    await tab.click(name);
    await tab.shows("The server can't be reached.");
    network.set('up');
    await tab.click('Retry');
    await tab.shows('Size on disk');

    await tab.click('Search');
    network.set('away');
    await tab.click((await names(tab))[1]!);
    await tab.shows("The server can't be reached.Retry");
  },
);

inEachBrowser('recovers a package when the failure is turned off', async ({ open }) => {
  const tab = await open('/');
  await becomes(() => count(tab), 30);
  await tab.click('Failing server');
  await tab.click((await names(tab))[0]!);
  await tab.shows('The server is failing on purpose.');
  await tab.click('Failing server');
  await tab.shows('Size on disk');
  await tab.shows('on purpose', false);
});

inEachBrowser('times a scan and a search out when the server hangs', async ({ open, network }) => {
  const tab = await open('/scan');
  network.set('hung');
  await tab.click('Scan all packages');
  await tab.click('Search');
  await tab.shows('The server took too long to answer.');
  await tab.click('Sizes');
  await tab.shows('StoppedThe server took too long to answer.');
});

inEachBrowser('starts a scan at a double click', async ({ open }) => {
  const tab = await open('/scan');
  await tab.click('Slow server');
  await tab.click('Scan all packages', 2);
  await tab.shows('Scanning: ');
});

inEachBrowser(
  'gives each page a title, and remembers no package that is missing',
  async ({ open }) => {
    const tab = await open('/package/not-installed');
    await tab.shows('No such package is installed here.');
    const titles = [await tab.page.title()];
    for (const link of ['Sizes', 'Favourites', 'Search']) {
      await tab.click(link);
      await becomes(() => tab.page.title(), `${link} · Package explorer`);
    }
    await becomes(() => count(tab), 30);
    const [name = ''] = await names(tab);
    await tab.click(name);
    await becomes(() => tab.texts('.recent a'), [name]);
    assert.deepEqual(
      [...titles, await tab.page.title()],
      ['not-installed · Package explorer', `${name} · Package explorer`],
    );
  },
);

inEachBrowser('works by keyboard on a phone: switches, feedback and focus', async ({ open }) => {
  const tab = await open('/', 360, 700);
  const isInView = (selector: string) =>
    tab.page.$eval(selector, (element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight && bottom > top;
    });
  const hasFocus = (selector: string) =>
    tab.page.evaluate((it) => document.activeElement!.closest(it) !== null, selector);

  await becomes(() => count(tab), 30);
  assert.ok((await tab.tabTo('Failing server')) < 8);
  await tab.press(' ');
  await tab.tabTo('Search packages');
  await tab.page.keyboard.type('redux');
  await tab.shows('on purpose');
  assert.ok(await isInView('[role=alert]'));
  await tab.tabTo('Retry');
  await tab.press('Enter');
  await becomes(() => hasFocus('.results [tabindex]:not(button)'), true);
  assert.equal(await tab.tabTo('Retry'), 1);

  await tab.click('Failing server');
  await tab.click('redux');
  await tab.control('New note');
  await tab.click('Offline server');
  await tab.addNotes('One');
  await tab.tabTo('Delete “One”');
  await tab.page.evaluate(() => scrollBy(0, 200));
  await tab.shows('1 change is waiting');
  assert.ok(await isInView('.waiting'));
  await tab.press('Enter');
  await becomes(() => hasFocus('.notes'), true);
});
