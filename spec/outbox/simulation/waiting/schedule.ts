// One seeded schedule: two or three tabs show lists and write to them, while the server misbehaves.
import assert from 'node:assert/strict';
import { SimulatedBrowser, type Tab } from '../../../persist/simulation/browser';
import type { Sleep } from './list-rules';
import { openPage, type Page, type World } from './page';
import { LISTS, Server, type List, type Note } from './server';

const MOVES = 14;
const LONGEST_MS = 3 * 3_600_000;

/** Plays a schedule, and throws if a rule is broken. `log` gets each move. */
export async function playWaiting(seed: number, log?: (line: string) => void) {
  const storesLists = seed % 3 === 0;
  const browser = new SimulatedBrowser(seed, { hasLocks: true });
  const server = new Server(browser);
  const sleeps: Sleep[] = [];
  const pages = new Map<Tab | undefined, Page>();
  const alive = () => [...pages.values()].filter(({ tab }) => tab.state !== 'gone');
  let broken: Error | undefined;
  const options = {
    isLocal: browser.chance(0.5),
    storesLists,
    syncs: browser.chance(0.5),
    hasOwnDelay: browser.chance(0.15),
  };
  const say =
    log &&
    ((tab: Tab, what: string) => log(`${browser.now.toFixed(1)} tab ${tab.number}: ${what}`));
  function judge(tab: Tab, check: () => void) {
    try {
      if (tab.state !== 'gone' && !broken) check();
    } catch (error) {
      broken = error as Error;
      say?.(tab, `BREAKS A RULE: ${broken.message}`);
    }
  }
  const world: World = { ...options, server, sleeps, judge, say };
  log?.(JSON.stringify({ ...browser.settings, ...options }));
  browser.afterTask = () => pages.get(browser.current)?.check();

  function open(delay = 0) {
    const tab = browser.openTab();
    browser.after(delay, tab, () => {
      openPage(tab, world).then(
        (page) => pages.set(tab, page),
        (error: unknown) => (broken ??= error as Error),
      );
    });
  }

  const inEachTab = (task: (page: Page) => void) =>
    alive().forEach((page) => browser.after(0, page.tab, () => task(page)));
  const withdraw = (note: Note) => (note.withdrawnAt ??= browser.now);

  function write({ tab, runtime, writes }: Page) {
    const note = server.plan(tab);
    runtime.dispatch(writes[note.request].request(note.text));
    return note;
  }

  /** The request that awaits the write times out, unless it is cancelled first. */
  function writeInRequest({ tab, runtime, publish }: Page) {
    runtime.dispatch(publish.request(server.plan(tab).text));
    if (browser.chance(0.5)) browser.after(500, tab, () => runtime.dispatch(publish.cancel()));
  }

  function writeWithSignal({ tab, runtime, writes }: Page) {
    const note = server.plan(tab);
    const abort = new AbortController();
    runtime
      .request(writes[note.request] as typeof writes.add, note.text, { signal: abort.signal })
      .catch(() => undefined);
    browser.after(browser.oneOf([300, 3000]), tab, () => {
      if (note.ending) return;
      withdraw(note);
      abort.abort();
      browser.after(0, tab, () =>
        judge(tab, () => assert.ok(note.ending, `${note.text} outlasts its caller's signal`)),
      );
    });
  }

  function reload({ tab }: Page) {
    browser.leave(tab);
    open(100);
  }

  /** The page goes during a try that the server has got. */
  function writeAndReload(page: Page) {
    write(page).mishaps.unshift(browser.oneOf(['lost', 'slow']), 'error');
    browser.after(600, page.tab, () => reload(page));
  }

  function discard({ runtime, outbox, queue }: Page) {
    const entry = queue()[browser.oneOf([0, 0, 1])];
    if (!entry) return;
    withdraw(server.notes.get(entry.input as string)!);
    runtime.dispatch(outbox.discard(entry.id));
  }

  let others = 0;
  function addAsAnotherUser() {
    const list = browser.oneOf(['a', 'a', 'b'] as const);
    const item = `other ${others++}`;
    server.items[list].push(item);
    return { list, item };
  }

  /** Each tab hears of it, as if from a socket. */
  function announce() {
    const { list, item } = addAsAnotherUser();
    inEachTab(({ runtime, lists, listRules }) => {
      listRules[list].told(item);
      runtime.dispatch(lists.refetch(list));
    });
  }

  function putInEachTab() {
    if (server.isOffline) return;
    const added = addAsAnotherUser();
    inEachTab((page) => put(page, added.list, added.item));
  }

  function put({ tab, runtime, lists, listRules, shown }: Page, list: List, item: string) {
    const rules = listRules[list];
    rules.told(item);
    rules.given(server.items[list]);
    runtime.dispatch(lists.put([...server.items[list]], list));
    if (!shown(list)?.includes(item))
      rules.ifFreeNow(() => judge(tab, () => assert.fail(`${list} ignores a put`)));
  }

  /** The entry goes stale during a read, and is asked for at once. */
  function askAfterChange({ tab, runtime, lists }: Page) {
    runtime.dispatch(lists.refetch());
    browser.after(20, tab, () => {
      const { list, item } = addAsAnotherUser();
      runtime.dispatch(lists.refetch(list));
      runtime.request(lists, list).then(
        (items) => judge(tab, () => assert.ok(items.includes(item), 'a read joins an older one')),
        () => undefined,
      );
    });
  }

  function goOffline() {
    if (server.isOffline) return;
    server.onlineAt = Infinity;
    browser.after(browser.oneOf([300, 4000, 40_000]), undefined, () => {
      server.onlineAt = browser.now;
      inEachTab(({ runtime, lists }) => runtime.dispatch(lists.refetch()));
    });
  }

  function freeze({ tab }: Page) {
    if (sleeps.some((sleep) => sleep.tab === tab && sleep.to > browser.now)) return;
    const duration = browser.oneOf([2000, 8000]);
    sleeps.push({ tab, from: browser.now, to: browser.now + duration });
    browser.freeze(tab);
    browser.after(duration, undefined, () => {
      browser.resume(tab);
      browser.after(0, tab, () => browser.setVisible(tab, true));
    });
  }

  const moves: [weight: number, name: string, move: (page: Page) => unknown][] = [
    [6, 'writes', write],
    [1, 'writes twice', (page) => (write(page), write(page))],
    [1, 'writes in a request', writeInRequest],
    [0.5, 'writes with a signal', writeWithSignal],
    [1, 'discards', discard],
    [4, 'hears of an item', announce],
    [2, 'is given a list', putInEachTab],
    [1, 'asks after a change', askAfterChange],
    [0.7, 'goes offline', goOffline],
    [1.5, 'freezes', freeze],
    [0.7, 'freezes while the others discard', (page) => (freeze(page), laterDiscard(page))],
    [1.5, 'reloads', reload],
    [0.7, 'writes and reloads', writeAndReload],
    [0.5, 'crashes', ({ tab }) => (browser.crash(tab), open(1000))],
  ];
  const laterDiscard = (frozen: Page) =>
    browser.after(300, undefined, () => inEachTab((page) => page === frozen || discard(page)));

  function makeMove() {
    let left = browser.random() * moves.reduce((sum, [weight]) => sum + weight, 0);
    const [, name, move] = moves.find(([weight]) => (left -= weight) < 0)!;
    const running = alive().filter(({ tab }) => tab.state === 'running');
    const page = running.length ? browser.oneOf(running) : undefined;
    if (page) browser.after(0, page.tab, () => (say?.(page.tab, name), move(page)));
  }

  for (let n = browser.oneOf([2, 2, 3]); n > 0; n--) open();
  let at = 1500;
  for (let n = 0; n < MOVES; n++) {
    browser.after((at += browser.oneOf([2, 30, 300, 1000, 3000, 9000])), undefined, makeMove);
  }
  // A list that is frozen gives its tab no task, after which it would be checked.
  const isBusy = () => server.isOffline || alive().some(({ queue }) => queue().length);
  for (let calm = 0; calm < 12 && !broken && browser.now < LONGEST_MS;) {
    await browser.run(browser.now < at + 30_000 ? 1000 : 5000);
    for (const { tab, check } of alive()) if (tab.state === 'running') check();
    calm = browser.now < at || isBusy() ? 0 : calm + 1;
  }
  if (broken) throw broken;

  assert.ok(!isBusy(), 'the queue is stuck');
  for (const { text, storedAt, withdrawnAt, ending } of server.notes.values())
    assert.ok(!storedAt || withdrawnAt || ending, `${text} is lost`);
  for (const { shown } of alive()) {
    for (const list of LISTS)
      assert.ok(!shown(list)?.some((item) => item.endsWith('?')), `a patch is left on ${list}`);
  }
  return { written: server.notes.size };
}
