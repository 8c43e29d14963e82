// One seeded schedule: what the users of three tabs do, and what goes wrong meanwhile.
import { createRuntime, defineModule } from 'epic-runtime';
import { openPersistence, type Persistence } from 'epic-runtime/persist';
import type { UnknownAction } from 'redux';
import { SimulatedBrowser, type Tab } from './browser';
import { KEPT, Rules, type Item, type SignOut } from './rules';

/** Only the tabs with `followReset` store `drafts`, and no tab stores `inbox`. */
const MODULES = ['list', KEPT, 'drafts', 'inbox'].map((name) =>
  defineModule({
    name,
    keepOnReset: name === KEPT,
    reducer: (all: string[] = [], { type, text }: UnknownAction) =>
      type === name ? [...all, text as string] : all,
  }),
);

/** Less than `readTimeout`, after which a tab goes on without the marker. */
const LONGEST_FLUSH_MS = 9000;

interface App {
  readonly tab: Tab;
  readonly saved: Persistence;
  readonly runtime: { dispatch(action: UnknownAction): unknown; getState(): unknown };
  readonly followReset: boolean;
  readonly stored: readonly string[];
  readonly openedAt: number;
  readonly unflushed: Item[];
  /** When the last check of the marker began that is known to have ended. */
  checkedAt: number;
}

/** Plays a schedule, and throws if a rule is broken. `log` gets each move. */
export async function playSchedule(seed: number, log?: (line: string) => void) {
  const browser = new SimulatedBrowser(seed);
  const { database, localStorage, settings } = browser;
  const rules = new Rules();
  const isLocal = browser.chance(0.5);
  const records = isLocal ? localStorage.items : database.items;
  // Most schedules are short and have few slices, since many small ones find more than a few large.
  const moveCount = browser.chance(0.05) ? 30 : 8;
  const hasFollowers = browser.chance(0.3);
  const common = browser.chance(0.25) ? ['list', KEPT] : ['list'];
  const all = hasFollowers ? [...common, 'drafts', 'inbox'] : common;
  const modules = MODULES.filter(({ name }) => all.includes(name));
  const hasSignOuts = browser.chance(0.75);
  const tabs: Tab[] = [];
  const apps = new Map<Tab, App>();
  const reports: string[] = [];
  const faults: string[] = [];
  let broken: Error | undefined;
  const fail = (error: unknown) => void (broken ??= error as Error);
  const note = (tab: Tab | undefined, what: string) =>
    log?.(`${browser.now.toFixed(1)} tab ${tab?.number ?? '-'}: ${what}`);
  note(undefined, JSON.stringify({ ...settings, isLocal }));

  function newItem(slice: string, tab: number, checkedAt: number): Item {
    const item = { text: `#${rules.items.size}`, slice, tab, at: rules.now(), checkedAt };
    rules.items.set(item.text, item);
    return item;
  }
  records.set('app:list:backup:1', newItem('list', 0, 0).text);

  function open(followReset = hasFollowers && browser.chance(0.6)): Tab {
    const tab = browser.openTab();
    const stored = followReset ? [...common, 'drafts'] : common;
    const sync = browser.chance(0.5);
    const start = async () => {
      const openedAt = rules.now();
      note(tab, `opens ${JSON.stringify({ sync, followReset })}`);
      const saved = await openPersistence({
        storage: isLocal ? () => globalThis.localStorage : database.storageOf(tab),
        prefix: 'app',
        slices: Object.fromEntries(stored.map((name) => [name, { version: 1 }])),
        sync,
        followReset,
        onError: ({ error }) => (reports.push(error.message), note(tab, error.message)),
      });
      const preloadedState = browser.chance(0.8)
        ? (saved.state as Record<string, string[]>)
        : undefined;
      const options = { modules, preloadedState, resetOn: ['signedOut'], checks: false };
      const runtime = createRuntime(options);
      saved.attach(runtime);
      const app = {
        tab,
        saved,
        runtime,
        followReset,
        stored,
        openedAt,
        checkedAt: openedAt,
        unflushed: [],
      };
      apps.set(tab, app);
      const look = () => {
        try {
          expectNothingShown(app, ({ flushedAt = Infinity }) => flushedAt < openedAt);
        } catch (error) {
          fail(error);
        }
      };
      runtime.subscribe(look);
      look();
    };
    browser.after(0, tab, () => void start().catch(fail));
    tabs.push(tab);
    return tab;
  }

  function expectNothingShown(app: App, counts: (signOut: SignOut) => boolean) {
    if (app.tab.state === 'gone') return;
    const state = app.runtime.getState() as Record<string, string[]>;
    const names = app.followReset ? Object.keys(state) : app.stored;
    const text = names.map((name) => state[name]).join();
    rules.expectNothingOld(`the state of tab ${app.tab.number}`, text, counts);
  }

  function add(app: App) {
    const slice = browser.oneOf(['list', ...all]);
    const item = newItem(slice, app.tab.number, app.checkedAt);
    note(app.tab, `adds ${item.text} to ${slice}`);
    if (app.stored.includes(slice)) app.unflushed.push(item);
    app.runtime.dispatch({ type: slice, text: item.text });
  }

  function flush(app: App) {
    const { tab, saved, unflushed } = app;
    const items = unflushed.splice(0);
    const signOuts = rules.signOuts.filter((each) => each.tab === tab.number);
    note(tab, 'flushes');
    const began = browser.now;
    const resolved = () => {
      if (tab.state === 'gone') return;
      const waited = browser.now - Math.max(began, tab.wokeAt);
      if (waited > LONGEST_FLUSH_MS) fail(new Error(`Held up: a flush took ${waited} ms.`));
      note(tab, `has flushed ${items.map(({ text }) => text).join()}`);
      for (const item of items) item.isFlushed = true;
      // Writing an item takes a check, though a tab that is alone trusts the news instead.
      if (!isLocal) app.checkedAt = Math.max(app.checkedAt, ...items.map(({ at }) => at));
      for (const each of signOuts) each.settledAt ??= each.flushedAt ??= rules.now();
    };
    saved.flush().then(resolved, () => unflushed.push(...items));
  }

  function signOut(app: App) {
    if (!hasSignOuts) return;
    const signedOut: SignOut = { tab: app.tab.number, at: rules.now() };
    note(app.tab, 'signs out');
    rules.signOuts.push(signedOut);
    app.runtime.dispatch({ type: 'signedOut' });
    signedOut.isNoted = !localStorage.isFull && app.tab.state !== 'gone';
  }

  function fault(tab: Tab, what: string, cause: () => void, mend?: () => void) {
    note(tab, what);
    faults.push(what);
    cause();
    if (mend) browser.after(browser.oneOf([20, 300, 4000]), undefined, mend);
  }

  const moves: [weight: number, move: (app: App) => void][] = [
    [8, add],
    [10, (app) => (add(app), flush(app))],
    [2, flush],
    [2, (app) => (signOut(app), flush(app))],
    [1, (app) => (signOut(app), add(app), browser.chance(0.5) && flush(app))],
    [0.5, (app) => (signOut(app), fault(app.tab, 'leaves', () => browser.leave(app.tab)))],
    [0.5, (app) => (signOut(app), inSomeTab(signOut))],
    [
      1,
      ({ tab }) => (note(tab, 'is hidden or shown'), browser.setVisible(tab, browser.chance(0.4))),
    ],
    [1.5, ({ tab }) => fault(tab, 'leaves', () => browser.leave(tab))],
    [0.7, ({ tab }) => fault(tab, 'crashes', () => browser.crash(tab))],
    [
      1,
      ({ tab }) =>
        fault(tab, 'will crash', () => (tab.writesLeft = browser.oneOf([0, 1, 2, 3, 4]))),
    ],
    [
      1,
      ({ tab }) =>
        fault(
          tab,
          'freezes',
          () => browser.freeze(tab),
          () => browser.chance(0.7) && browser.resume(tab),
        ),
    ],
    [1, missSignOut],
    [0.5, ({ tab }) => (note(tab, 'the clock is set back'), (browser.clockOffset -= 3_600_000))],
    [
      0.7,
      ({ tab }) =>
        fault(
          tab,
          'the storage fails',
          () => setHealth(browser.oneOf(['failing', 'full'])),
          () => setHealth('good'),
        ),
    ],
  ];
  const totalWeight = moves.reduce((sum, [weight]) => sum + weight, 0);

  /** A tab with an unsaved action sleeps through a sign-out, and acts the moment that it wakes. */
  function missSignOut(app: App) {
    const { tab } = app;
    add(app);
    fault(tab, 'freezes for a second', () => browser.freeze(tab));
    browser.after(10, undefined, () =>
      inSomeTab((other) => (signOut(other), add(other), flush(other))),
    );
    browser.after(1000, undefined, () => {
      browser.resume(tab);
      browser.after(0, tab, () => {
        browser.oneOf([add, signOut])(app);
        if (browser.chance(0.7)) flush(app);
        else fault(tab, 'leaves', () => browser.leave(tab));
      });
    });
  }

  function setHealth(health: typeof database.health) {
    database.health = health;
    localStorage.isFull = health === 'full' && (isLocal || browser.chance(0.5));
  }

  function inSomeTab(move: (app: App) => void) {
    const app = apps.get(browser.oneOf(tabs.filter(({ state }) => state === 'running')));
    if (app) browser.after(0, app.tab, () => move(app));
  }

  function makeMove() {
    const alive = tabs.filter(({ state }) => state !== 'gone').length;
    if (alive < 3 && browser.chance(alive ? 0.3 : 1)) open();
    let left = browser.random() * totalWeight;
    inSomeTab(moves.find(([weight]) => (left -= weight) < 0)![1]);
  }

  browser.afterTask = () => {
    for (const each of rules.signOuts) {
      if (tabs[each.tab - 1]!.state === 'gone') each.settledAt ??= rules.now();
    }
    // Without a lock a write can cross a sign-out. It is never shown, and is removed when it is seen.
    if (!settings.hasLocks) return;
    for (const [key, text] of records) {
      if (!key.includes(':unsaved:'))
        rules.expectNothingOld(key, text, ({ flushedAt }) => !!flushedAt);
    }
  };

  for (let n = browser.oneOf([1, 2, 2, 3]); n > 0; n--) open();
  for (
    let n = 0, at = 300;
    n < moveCount;
    n++, at += browser.oneOf([0, 2, 10, 40, 150, 600, 600, 3500])
  ) {
    browser.after(at, undefined, makeMove);
  }
  await browser.run(moveCount * 3500 + 5000);

  // All is well again. A frozen tab may stay so, and must hold nobody up.
  const counts = ({ flushedAt, isNoted }: SignOut) => Boolean(flushedAt ?? isNoted);
  const running = () => [...apps.values()].filter(({ tab }) => tab.state === 'running');
  for (const tab of tabs) tab.writesLeft = Infinity;
  for (const app of running()) browser.after(0, app.tab, () => flush(app));
  await browser.run(20_000);
  const last = open(hasFollowers);
  await browser.run(20_000);
  for (const tab of tabs) browser.resume(tab);
  await browser.run(20_000);

  if (broken) throw broken;
  if (!apps.has(last)) throw new Error("Held up: the last tab hasn't opened.");
  const heldUp = reports.find((message) => message.includes('has been writing it'));
  if (heldUp) throw new Error(`Held up: ${heldUp}`);
  const { resets = [] } = (database.markers.get('app') ?? {}) as { resets?: string[] };
  if (resets.length > rules.signOuts.length)
    throw new Error('Echoed: a tab that followed has reset.');
  for (const app of running()) expectNothingShown(app, counts);
  for (const [key, text] of [...localStorage.items, ...database.items]) {
    rules.expectNothingOld(key, text, counts);
  }

  let flushed = 0;
  for (const name of ['list', KEPT, 'drafts']) {
    const text = records.get(`app:${name}`) ?? '';
    // The one case of doubling that can't be told, which is reported and fails a flush.
    if (!reports.some((message) => message.includes('outcome open')))
      rules.expectEachOnce(name, text);
    // Without locks, only tabs that stay open can mend writes that have crossed.
    const canMend = !faults.length && !rules.signOuts.length;
    if (settings.hasLocks || canMend) flushed += rules.expectAllFlushed(name, text);
  }
  const signOuts = rules.signOuts.filter(counts).length;
  if (browser.chance(0.3)) await loseMarker(browser.chance(0.75));
  return { flushed, signOuts };

  /**
   * Some tabs sleep while the marker is deleted, alone or with all of the site's data after a sign-out.
   * It comes last, since it takes away what the other rules are judged by.
   */
  async function loseMarker(withRecords: boolean) {
    const inEach = (some: App[], move: (app: App) => void, duration = 5000) => {
      for (const app of some) browser.after(0, app.tab, () => move(app));
      return browser.run(duration);
    };
    const save = (app: App) => {
      const { text } = newItem('list', app.tab.number, 0);
      note(app.tab, `adds ${text} to list`);
      app.runtime.dispatch({ type: 'list', text });
      flush(app);
      return text;
    };
    const front = apps.get(last)!;
    const others = running().filter((app) => app !== front);
    const sleepers = others.filter(() => browser.chance(0.7));
    const due: string[] = [];
    browser.afterTask = undefined;
    // One at a time, since writes that cross without locks are another matter.
    for (const app of running()) await inEach([app], save);
    await inEach(sleepers, (app) => {
      if (withRecords && browser.chance(0.5)) add(app);
      fault(app.tab, 'freezes', () => browser.freeze(app.tab));
    });

    if (withRecords) {
      rules.signOuts.push({ tab: last.number, at: rules.now(), isNoted: true });
      await inEach([front], (app) => (app.runtime.dispatch({ type: 'signedOut' }), flush(app)));
      fault(last, "the site's data is cleared", () => browser.clearSiteData());
    } else fault(last, 'the marker is deleted', () => database.markers.clear());

    // The next user may come before the sleepers wake, on the same page or a new one.
    const staysOnPage = browser.chance(0.5);
    if (!staysOnPage) await inEach([front], () => browser.leave(last));
    const next = staysOnPage ? last : open();
    await browser.run(5000);
    const goOn = () => inEach([apps.get(next)!], (app) => due.push(save(app)));
    if (browser.chance(0.6)) await goOn();
    for (const app of sleepers) {
      note(app.tab, 'wakes');
      browser.resume(app.tab);
      await (withRecords ? browser.run(5000) : inEach([app], () => due.push(save(app))));
    }
    await goOn();

    if (broken) throw broken;
    for (const app of running()) expectNothingShown(app, counts);
    for (const [key, text] of [...localStorage.items, ...database.items])
      rules.expectNothingOld(key, text, counts);
    const lost = due.find((text) => !records.get('app:list')?.includes(`"${text}"`));
    if (lost) throw new Error(`Lost: ${lost} was saved after the marker had gone.`);
  }
}
