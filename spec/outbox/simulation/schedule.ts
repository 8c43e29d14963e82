// One seeded schedule: three tabs write through an outbox, while tabs, storage and network fail.
import assert from 'node:assert/strict';
import { createRuntime } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { SimulatedBrowser, type Tab } from '../../persist/simulation/browser';
import { defineApp } from '../app';
import { Rules, type Note } from './rules';

const MOVES = 12;

/** Plays a schedule, and throws if a rule is broken. `log` gets each move. */
export async function playSchedule(seed: number, log?: (line: string) => void) {
  const browser = new SimulatedBrowser(seed);
  const { database, localStorage, settings } = browser;
  const rules = new Rules();
  const [isLocal, hasSignOuts, hasStorageFaults, storesList] = [0.5, 0.4, 0.25, 0.5].map((odds) =>
    browser.chance(odds),
  );
  const records = isLocal ? localStorage.items : database.items;
  const tabs: Tab[] = [];
  const apps = new Map<Tab, Awaited<ReturnType<typeof start>>>();
  /** When each note was made by the clock, to tell those that raced with a sign-out. */
  const madeMs = new Map<Note, number>();
  let isOffline = false;
  let broken: Error | undefined;
  const fail = (error: unknown) => void (broken ??= error as Error);
  const say = (tab: Tab | undefined, what: string) =>
    log?.(`${browser.now.toFixed(1)} tab ${tab?.number ?? '-'}: ${what}`);
  say(undefined, JSON.stringify({ ...settings, isLocal, hasStorageFaults }));

  /** The server gets a try after a while, and the tab its answer after another. */
  function send(tab: Tab, note: Note, id: string) {
    if (tab.state !== 'gone') {
      say(tab, `tries ${note.text}`);
      try {
        // A check takes a few round trips, in which a sign-out can still come to its end.
        rules.tried(note, id, browser.now - 4 * settings.latency);
      } catch (error) {
        fail(error);
      }
    }
    return new Promise((resolve, reject) => {
      if (tab.state === 'gone') return;
      browser.after(browser.oneOf([1, 30]), undefined, () => {
        const outcome = isOffline
          ? 'offline'
          : browser.oneOf(['busy', 'lost', 'ok', 'ok', 'ok', 'ok']);
        if (outcome === 'ok' || outcome === 'lost') note.decidedAt ??= rules.now();
        browser.after(browser.oneOf([1, 30, 700]), tab, () => {
          say(tab, `${note.text}: ${outcome}`);
          if (outcome !== 'ok')
            reject(outcome === 'busy' ? { status: 503 } : new Error('No network'));
          else if (note.text.includes('bad')) reject({ status: 422 });
          else resolve('saved');
        });
      });
    });
  }

  const onServer = () =>
    [...rules.notes.values()].filter(({ decidedAt }) => decidedAt).map(({ text }) => text);
  const read = (tab: Tab) =>
    new Promise<string[]>((resolve, reject) =>
      browser.after(browser.oneOf([1, 30]), tab, () =>
        isOffline ? reject(new Error('No network')) : resolve(onServer()),
      ),
    );

  async function start(tab: Tab) {
    const app = defineApp({
      work: (text, { id }) => send(tab, rules.notes.get(text as string)!, id!),
    });
    const list = defineQuery({ name: 'list', work: () => read(tab) }).changedBy(
      app.send,
      (all, text) => [...all, `${text}?`],
    );
    const saved = await openPersistence({
      storage: isLocal ? () => globalThis.localStorage : database.storageOf(tab),
      prefix: 'app',
      slices: { notes: { version: 1 }, ...(storesList && { list: { version: 1 } }) },
      sync: browser.chance(0.5),
      outbox: app.outbox,
      onError: ({ error }) => say(tab, error.message),
    });
    const runtime = createRuntime({
      modules: [app.outbox, app.notes],
      preloadedState: saved.state,
      resetOn: ['signedOut'],
      checks: false,
      onError: ({ error }) => /^The queued/.test((error as Error).message) || fail(error),
    });
    saved.attach(runtime);
    watchQuery(runtime, list).subscribe();
    runtime.subscribe(() => {
      for (const { input, isStored } of tab.state === 'gone' ? [] : runtime.getState().outbox) {
        if (isStored) rules.notes.get(input as string)!.storedAt ??= rules.now();
      }
    });
    if (log) runtime.action$.subscribe((action) => say(tab, JSON.stringify(action)));
    return { ...app, list, tab, saved, runtime };
  }
  type App = Awaited<ReturnType<typeof start>>;

  function open(): Tab {
    const tab = browser.openTab();
    browser.after(0, tab, () => void start(tab).then((app) => apps.set(tab, app), fail));
    tabs.push(tab);
    return tab;
  }

  function write({ tab, runtime, send }: App) {
    const text = `#${rules.notes.size}${browser.chance(0.15) ? ' bad' : ''}`;
    const note = { text, tab: tab.number, madeAt: rules.now() };
    rules.notes.set(text, note);
    madeMs.set(note, browser.now);
    runtime.dispatch(send.request(text));
  }

  function discard({ runtime, outbox }: App) {
    const entry = browser.oneOf([...runtime.getState().outbox, undefined]);
    if (!entry) return;
    rules.notes.get(entry.input as string)!.isDiscarded = true;
    runtime.dispatch(outbox.discard(entry.id));
  }

  function signOut({ tab, runtime, saved }: App) {
    if (!hasSignOuts) return;
    const signedOut: Rules['signOuts'][number] = { at: rules.now() };
    rules.signOuts.push(signedOut);
    runtime.dispatch({ type: 'signedOut' });
    const flushed = () => tab.state === 'gone' || (signedOut.flushedMs = browser.now);
    saved.flush().then(flushed, () => undefined);
  }

  function forAWhile(begin: () => void, end: () => void) {
    begin();
    browser.after(browser.oneOf([20, 300, 4000]), undefined, end);
  }

  function setHealth(health: typeof database.health) {
    database.health = health;
    localStorage.isFull = health === 'full' && isLocal === true;
  }

  const moves: [weight: number, name: string, move: (app: App) => unknown][] = [
    [12, 'writes', write],
    [3, 'writes twice', (app) => (write(app), write(app))],
    [1.5, 'writes and leaves', (app) => (write(app), browser.leave(app.tab))],
    [1, 'discards', discard],
    [1, 'retries', ({ runtime, outbox }) => runtime.dispatch(outbox.retry())],
    [1.5, 'may sign out', signOut],
    [
      2,
      'goes offline',
      () =>
        forAWhile(
          () => (isOffline = true),
          () => (isOffline = false),
        ),
    ],
    [1, 'is hidden or shown', ({ tab }) => browser.setVisible(tab, browser.chance(0.4))],
    [1.5, 'leaves', ({ tab }) => browser.leave(tab)],
    [1, 'crashes', ({ tab }) => browser.crash(tab)],
    [1.5, 'will crash', ({ tab }) => (tab.writesLeft = browser.oneOf([0, 1, 2, 3, 4]))],
    [
      1,
      'freezes',
      ({ tab }) =>
        forAWhile(
          () => browser.freeze(tab),
          () => browser.resume(tab),
        ),
    ],
    [0.5, 'sets the clock back', () => (browser.clockOffset -= 3_600_000)],
    [
      hasStorageFaults ? 3 : 0,
      'finds the storage failing',
      () =>
        forAWhile(
          () => setHealth(browser.oneOf(['failing', 'full'])),
          () => setHealth('good'),
        ),
    ],
  ];

  function makeMove() {
    const alive = tabs.filter(({ state }) => state !== 'gone').length;
    if (alive < 3 && browser.chance(alive ? 0.3 : 1)) open();
    let left = browser.random() * moves.reduce((sum, [weight]) => sum + weight, 0);
    const [, name, move] = moves.find(([weight]) => (left -= weight) < 0)!;
    const app = apps.get(browser.oneOf(tabs.filter(({ state }) => state === 'running')));
    if (app) browser.after(0, app.tab, () => (say(app.tab, name), move(app)));
  }

  for (let n = browser.oneOf([1, 2, 3, 3]); n > 0; n--) open();
  for (let n = 0, at = 500; n < MOVES; n++, at += browser.oneOf([0, 2, 10, 40, 150, 600, 2500])) {
    browser.after(at, undefined, makeMove);
  }
  await browser.run(MOVES * 2500 + 5000);

  // All is well again, and there is time for every wait to end.
  for (const tab of tabs) {
    browser.resume(tab);
    tab.writesLeft = Infinity;
  }
  open();
  await browser.run(900_000);
  const settled = [...records];
  await browser.run(5000);
  assert.deepEqual([...records], settled, 'the tabs go on saving');
  for (const { tab, runtime, list } of apps.values()) {
    browser.after(0, tab, () => runtime.dispatch(list.refetch()));
  }
  await browser.run(5000);
  if (broken) throw broken;

  const stored = (name: string) =>
    (JSON.parse(records.get(`app:${name}`) ?? '{"data":[]}') as { data: string[] }).data;
  // A tab hears of a sign-out within moments, or when it wakes, and drops what it wrote until then.
  const signedOutMs = Math.max(
    -Infinity,
    ...rules.signOuts.map(({ flushedMs = Infinity }) => flushedMs),
  );
  const due = rules.due((note) => madeMs.get(note)! > signedOutMs + 1000);
  for (const { tab, runtime, list } of apps.values()) {
    if (tab.state === 'gone') continue;
    const { data } = list.entry(runtime.getState() as never);
    assert.deepEqual(data, onServer(), `the query of tab ${tab.number} is held`);
    const { outbox, send } = runtime.getState();
    assert.deepEqual(
      [outbox, send.status === 'pending'],
      [[], false],
      `tab ${tab.number} is stuck`,
    );
  }
  // Without a lock, one tab's write to the storage can undo another's.
  if (settings.hasLocks) {
    for (const { text, decidedAt } of due) assert.ok(decidedAt, `${text} is lost`);
    const notes = stored('notes');
    assert.equal(new Set(notes).size, notes.length, 'a note is doubled');
    if (!hasStorageFaults) {
      rules.expectInOrder(due);
      assert.deepEqual(stored('outbox'), [], 'an entry is left');
      for (const { text } of due) assert.ok(!notes.includes(`${text}?`), `${text} has no ending`);
    }
  }
  return { written: rules.notes.size, due: due.length, signOuts: rules.signOuts.length };
}
