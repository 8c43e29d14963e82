import { hydrate } from 'epic-runtime';
import { dataIn, openTab } from './lists';
import { SimulatedBrowser, type Tab } from './simulation/browser';

type App = Awaited<ReturnType<typeof openTab>>;

function setUp(storage: 'localStorage' | 'database') {
  const browser = new SimulatedBrowser(1, { hasLocks: true, latency: 1, staleness: 0 });
  const inTab = (tab: Tab, run: () => unknown) => (browser.after(0, tab, run), browser.run(2000));
  async function open() {
    const tab = browser.openTab();
    const place = storage === 'database' ? browser.database.storageOf(tab) : () => localStorage;
    let app: App;
    await inTab(tab, async () => (app = await openTab(place)));
    return { tab, app: app!, run: (steps: (app: App) => unknown) => inTab(tab, () => steps(app)) };
  }
  return { browser, open, stored: (key: string) => dataIn(browser[storage].items.get(key)) };
}

it("a tab that wakes and leaves at once writes nothing over the next user's record", async () => {
  const { browser, open, stored } = setUp('localStorage');
  // Neither sees the other, so each believes that it is alone.
  const sleeper = await open();
  await sleeper.run(() => browser.freeze(sleeper.tab));
  const other = await open();
  await other.run(({ signOut }) => signOut());
  await other.run(({ save }) => save('next user'));
  browser.resume(sleeper.tab);
  await sleeper.run(({ add }) => (add('last user'), browser.leave(sleeper.tab)));
  expect(stored('app:list')).toEqual(['next user']);
});

it("a slice that is hydrated as the page leaves is backed up, if another tab's record came between", async () => {
  const { browser, open, stored } = setUp('database');
  const [leaving, other] = [await open(), await open()];
  await other.run(({ save }) => save('milk'));
  await leaving.run(({ runtime, add }) => {
    hydrate(runtime, { list: ['served'] });
    add('eggs');
    browser.leave(leaving.tab);
  });
  const { app } = await open();
  expect([app.items(), stored('app:list:backup:1'), other.app.messages()]).toEqual([
    ['milk'],
    ['served', 'eggs'],
    [expect.stringContaining('go to a backup')],
  ]);
});
