// Runs the code of docs/guides/signing-out.md in three tabs, of which Chromium freezes one.
import assert from 'node:assert/strict';
import type { Page } from 'puppeteer-core';
import { BROWSERS } from '../persist/browsers';
import { eventually, inBrowser, reloadAfter, started } from '../persist/in-browser';
import { freeze } from '../persist/tabs';
import { bundleGuide, type Shown } from './script';
import { createSite } from './server';

interface Way {
  signIn(tab: Page, user: string): Promise<void>;
  signOut(tab: Page): Promise<void>;
}

const byFetch = (recipe: 'cookies' | 'tokens'): Way => ({
  signIn: (tab, user) =>
    tab.evaluate(`guide.${recipe}.signIn(new URLSearchParams('user=${user}'))`).then(),
  signOut: (tab) => tab.evaluate(`guide.${recipe}.signOut()`).then(),
});

async function submit(tab: Page, action: string, user = ''): Promise<void> {
  const loaded = new Promise((resolve) => tab.once('load', resolve));
  await tab.evaluate(`guide.submit('${action}', '${user}')`);
  await loaded;
  await started(tab);
}

const WAYS = {
  cookies: byFetch('cookies'),
  tokens: byFetch('tokens'),
  navigation: {
    async signIn(tab, user) {
      await submit(tab, '/login', user);
      await tab.evaluate(() => window.guide.finishSignIn());
    },
    signOut: (tab) => submit(tab, '/logout'),
  } satisfies Way,
};

interface Scenario {
  readonly way: keyof typeof WAYS;
  readonly change: 'a sign-out' | 'a sign-out with Clear-Site-Data' | 'a switch of accounts';
  /** Whether the frozen tab wakes before the next sign-in, and not after it. */
  readonly wakesEarly?: boolean;
  /** Whether Ann's last read has failed, after which a reset alone doesn't read again. */
  readonly hasExpired?: boolean;
  /** Firefox can't freeze a tab, so it runs only one scenario of each way. */
  readonly inFirefox?: boolean;
}

const SCENARIOS: readonly Scenario[] = [
  { way: 'cookies', change: 'a sign-out with Clear-Site-Data' },
  { way: 'cookies', change: 'a sign-out with Clear-Site-Data', wakesEarly: true },
  { way: 'cookies', change: 'a switch of accounts', inFirefox: true },
  { way: 'navigation', change: 'a sign-out with Clear-Site-Data', inFirefox: true },
  { way: 'navigation', change: 'a switch of accounts' },
  { way: 'tokens', change: 'a sign-out', inFirefox: true },
  { way: 'tokens', change: 'a switch of accounts', hasExpired: true },
];

const NOBODY: Shown = { user: null, notes: [], queued: [] };
const firstViewOf = (user: string): Shown => ({
  user,
  notes: [`${user}'s first note`],
  queued: [],
});
const shownIn = (tab: Page) => tab.evaluate(() => window.guide.shown.at(-1)!);
const storedIn = (tab: Page) => tab.evaluate(() => JSON.stringify(Object.entries(localStorage)));
const untilStored = (tab: Page, text: string) =>
  eventually(async () => (await storedIn(tab)).includes(text), true);
const write = (tab: Page, note: string) => tab.evaluate((each) => window.guide.write(each), note);
const callServer = (tab: Page) => tab.evaluate(() => window.guide.callServer());

/** Ann signs in, her notes are stored, and each tab queues a write, in this order. */
async function workAsAnn(way: Way, front: Page, writers: readonly Page[]): Promise<void> {
  // Clear-Site-Data starts the count of resets again, which is to leave the frozen tab's higher.
  for (let n = 0; n < 3; n++) await front.evaluate('guide.changeUser(null)');
  await way.signIn(front, 'Ann');
  for (const tab of writers) await eventually(() => shownIn(tab), firstViewOf('Ann'));
  await callServer(front);
  await untilStored(front, "Ann's first note");
  for (const [index, tab] of writers.entries()) {
    await write(tab, `Ann's unsent note ${index}`);
    await tab.evaluate(() => window.guide.flush());
    await untilStored(front, `Ann's unsent note ${index}`);
  }
}

async function changeUsers(
  { way, change, wakesEarly, hasExpired }: Scenario,
  site: ReturnType<typeof createSite>,
  tabs: readonly [Page, Page, Page],
  canFreeze: boolean,
): Promise<void> {
  const [asleep, behind, front] = tabs;
  const isSwitch = change === 'a switch of accounts';
  const sentAsBob = () => site.tries.filter(({ user }) => user === 'Bob').map(({ note }) => note);
  // Only the queue's first write is tried. In a switch, its tab is awake as the cookie changes.
  await workAsAnn(WAYS[way], front, isSwitch ? [behind, asleep, front] : tabs);

  if (hasExpired) {
    site.expired = 'Ann';
    await Promise.all(tabs.map(callServer));
  }

  const wake = canFreeze ? await freeze(asleep) : undefined;
  // While that tab is still Ann's, the server waits for two tries, as one may be under way already.
  site.meanwhile = async () => {
    const enough = site.tries.length + 2;
    const hasTried = () => site.tries.length >= enough || sentAsBob().length > 0;
    do await callServer(behind);
    while (!hasTried() && (await shownIn(behind)).user === 'Ann');
  };
  if (!isSwitch) {
    await WAYS[way].signOut(front);
    if (wakesEarly) await wake?.();
    for (const tab of wakesEarly ? tabs : [behind, front]) {
      await eventually(() => shownIn(tab), NOBODY);
    }
    assert.doesNotMatch(await storedIn(front), /Ann/);
    await write(behind, 'A stray draft');
  }
  await WAYS[way].signIn(front, 'Bob');
  assert.deepEqual(sentAsBob(), []);
  for (const tab of [behind, front]) await eventually(() => shownIn(tab), firstViewOf('Bob'));
  await wake?.();
  await Promise.all(tabs.map(callServer));
  assert.deepEqual(sentAsBob(), []);

  for (const tab of tabs) {
    await eventually(() => shownIn(tab), firstViewOf('Bob'));
    await tab.evaluate(() => window.guide.flush());
    assert.doesNotMatch(await storedIn(tab), /Ann|stray/);
    const shown = await tab.evaluate(() => window.guide.shown);
    const sinceBob = shown.slice(shown.findIndex(({ user }) => user === 'Bob'));
    assert.doesNotMatch(JSON.stringify(sinceBob), /Ann|stray/);
  }

  // The tab that woke late works for Bob, and has left his stored session alone.
  await write(asleep, "Bob's note");
  await eventually(() => [...new Set(sentAsBob())], ["Bob's note"]);
  await reloadAfter(front);
  assert.equal((await shownIn(front)).user, 'Bob');
}

let script: Promise<string> | undefined;

for (const browser of BROWSERS) {
  for (const scenario of SCENARIOS.filter((each) => browser === 'Chromium' || each.inFirefox)) {
    const { way, change, wakesEarly } = scenario;
    const site = createSite(() => (script ??= bundleGuide()), change.includes('Clear-Site-Data'));
    const when = `after ${change}${wakesEarly ? ' and an early waking' : ''}`;
    inBrowser(
      browser,
      `${way}: ${when}, nothing of the last user is shown, stored or sent`,
      () => site.serve(),
      async (open) => {
        const tabs = [await open(''), await open(''), await open('')] as const;
        await changeUsers(scenario, site, tabs, browser === 'Chromium');
      },
    );
  }
}
