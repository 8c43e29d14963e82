// One seeded schedule: tabs share a stored query over weeks, while reads fail and the storage fills.
import assert from 'node:assert/strict';
import { watchQuery } from 'epic-runtime/query';
import { SimulatedBrowser, type Tab } from '../../persist/simulation/browser';
import { Disk } from './disk';
import { nameOf, openPage, type Page, type World } from './page';
import { DAY, HOUR, RecordRules } from './record-rules';
import { Server, TOPICS, type Article, type Topic } from './server';

const MOVES = 30;
/** Long enough for every read to end, and for a hidden tab to save. */
const SETTLE_MS = 6000;

/** Plays a schedule, and throws if a rule is broken. `log` gets each move. */
export async function playSchedule(seed: number, log?: (line: string) => void) {
  const browser = new SimulatedBrowser(seed, { hasLocks: true });
  const [isLocal, hasQuota, hasSignOuts, hasBadClock] = [0.5, 0.35, 0.35, 0.25].map((odds) =>
    browser.chance(odds),
  );
  const syncOdds = browser.oneOf([0, 0.5, 1]);
  const keepFor = browser.oneOf([undefined, undefined, 5000, 20 * DAY]);
  const server = new Server(browser);
  const disk = new Disk(browser, isLocal!, hasQuota ? browser.oneOf([5000, 6500]) : Infinity);
  /** The true time, which goes on while the computer sleeps and is never set back. */
  let slept = 100 * DAY;
  const rules = new RecordRules(disk, keepFor, () => browser.now + slept);
  const pages = new Set<Page>();
  let isSigningOut = false;
  let broken: Error | undefined;

  const say =
    log &&
    ((tab: Tab | undefined, what: string) =>
      log(`${browser.now.toFixed(1)} tab ${tab?.number ?? '-'}: ${what}`));
  function judge(tab: Tab | undefined, check: () => void) {
    try {
      if (tab?.state !== 'gone') check();
    } catch (error) {
      say?.(tab, `BROKEN: ${(error as Error).message}`);
      broken ??= error as Error;
    }
  }
  const world: World = { server, disk, keepFor, judge, say };
  say?.(undefined, JSON.stringify({ ...browser.settings, isLocal, hasQuota, syncOdds, keepFor }));
  browser.afterTask = () =>
    judge(undefined, () => {
      if (rules.check(isSigningOut))
        say?.(browser.current, `record ${disk.record?.replace(/xx+/g, '')}`);
    });

  const inTab = (page: Page, run: (page: Page) => void) =>
    browser.after(0, page.tab, () => run(page));
  const anyPage = () => browser.oneOf([...pages]);
  const anyTopic = () => browser.oneOf(TOPICS);
  const inAnyTab = (run: (page: Page) => void) => void inTab(anyPage(), run);
  const settle = () => browser.run(SETTLE_MS);

  async function open(): Promise<Page> {
    const tab = browser.openTab();
    let page: Page | undefined;
    browser.after(0, tab, () => {
      void openPage(tab, browser.chance(syncOdds), world).then((opened) => (page = opened));
    });
    for (let waited = 0; !page; waited += 50) {
      assert.ok(waited < 30_000, 'a tab never opens');
      await browser.run(50);
    }
    pages.add(page);
    page.runtime.action$.subscribe(({ type, meta }: { type: string; meta?: { input: Topic } }) => {
      if (type === 'articles/success') rules.used(meta!.input);
    });
    return page;
  }

  /** Notes that all which the tab watches is in use now. */
  function noteWatches({ watches, shown }: Page, topics = [...watches.keys()]) {
    for (const topic of topics) {
      rules.used(topic);
      if (shown(topic)) rules.watched(topic);
    }
  }

  function watch(page: Page, topic = anyTopic()) {
    if (page.watches.has(topic)) return;
    page.watches.set(topic, watchQuery(page.runtime, page.articles, topic).subscribe());
    noteWatches(page, [topic]);
  }

  function unwatch(page: Page) {
    const topic = browser.oneOf([...page.watches.keys(), undefined]);
    if (!topic) return;
    noteWatches(page, [topic]);
    page.watches.get(topic)!.unsubscribe();
    page.watches.delete(topic);
  }

  function leave(page: Page) {
    pages.delete(page);
    inTab(page, () => (noteWatches(page), browser.leave(page.tab)));
  }

  function comment({ runtime, comment }: Page) {
    // A longer queue wouldn't fit beside even an empty cache.
    if (queued < 3) {
      queued++;
      runtime.dispatch(comment.request({ topic: anyTopic(), text: 'x'.repeat(300) }));
    }
  }
  let queued = 0;

  async function sleep(duration: number) {
    await settle();
    if (!server.isDown) queued = 0;
    say?.(undefined, `${duration / HOUR} hours pass`);
    slept += duration;
    browser.clockOffset += duration;
    for (const { watches } of pages) for (const topic of watches.keys()) rules.used(topic);
  }

  async function comeBackLater() {
    await settle();
    [...pages].forEach(leave);
    await sleep(browser.oneOf([1, 3, 6, 8, 22]) * DAY);
    const page = await open();
    judge(page.tab, () => rules.opened(page.shown));
  }

  async function typeAndReload() {
    const page = anyPage();
    const text = String(browser.now).padEnd(1200, 'x');
    await settle();
    inTab(page, ({ runtime }) => runtime.dispatch({ type: 'typed', payload: text }));
    leave(page);
    await browser.run(1);
    await open();
    await settle();
    const isSaved = disk.items.get('app:draft')?.includes(text);
    judge(undefined, () => assert.ok(isSaved, 'a closing page loses its text'));
  }

  async function setClockBack() {
    await settle();
    const duration = browser.oneOf([HOUR / 2, 2 * DAY]);
    browser.clockOffset -= duration;
    rules.setBack += duration;
  }

  async function signOut() {
    let isFlushed = false as boolean;
    isSigningOut = true;
    inAnyTab(({ tab, runtime, saved }) => {
      runtime.dispatch({ type: 'signedOut' });
      saved.flush().then(
        () => (isFlushed = true),
        (error: unknown) => judge(tab, () => assert.fail(`a sign-out fails: ${String(error)}`)),
      );
    });
    while (!isFlushed && !broken) await browser.run(5);
    rules.signedOutUser = server.user;
    judge(undefined, () => rules.checkUser());
    isSigningOut = false;
    // The server's answer changes the cookie. Until then, each read is still the last user's.
    await browser.run(browser.oneOf([5, 100, 1500]));
    say?.(undefined, 'the cookie changes');
    server.user++;
    // A tab that hasn't heard of the sign-out yet loses what it does meanwhile.
    await settle();
  }

  async function failReads() {
    const wasDown = server.isDown;
    server.isDown = true;
    await settle();
    const before = disk.writes;
    for (let round = 0; round < 5; round++) {
      for (const page of pages) inTab(page, () => page.runtime.dispatch(page.articles.refetch()));
      await browser.run(2000);
    }
    // Each tab may save once that it still watches. In a full storage, that takes several tries.
    const writes = disk.writes - before;
    judge(undefined, () =>
      assert.ok(disk.hasBeenFull || writes <= pages.size, `failed reads make ${writes} writes`),
    );
    server.isDown = wasDown;
  }

  async function readAndSave() {
    const [page, topic] = [anyPage(), anyTopic()];
    const answers: Article[] = [];
    await settle();
    server.change(topic);
    // The first read may be the one that follows a reset, whose answer isn't stored.
    for (let round = 0; round < 2; round++) {
      inTab(page, ({ runtime, articles }) => {
        watch(page, topic);
        runtime.dispatch(articles.refetch(topic));
        runtime.request(articles, topic).then(
          (article) => answers.push(article),
          () => undefined,
        );
      });
      await settle();
    }
    const [, answer] = answers;
    // A queued write holds answers back.
    if (answer && page.shown(topic)?.version === answer.version) {
      say?.(page.tab, `has had time to save ${nameOf(answer)}`);
      judge(page.tab, () => rules.saved(answer));
    }
  }

  const moves: [weight: number, name: string, move: () => unknown][] = [
    [6, 'watches', () => inAnyTab(watch)],
    [2, 'unwatches', () => inAnyTab(unwatch)],
    [4, 'changes on the server', () => TOPICS.forEach((topic) => server.change(topic))],
    [5, 'reads', () => inAnyTab(({ runtime, articles }) => runtime.dispatch(articles.refetch()))],
    [2, 'comments', () => inAnyTab(comment)],
    [
      2,
      'types',
      () =>
        inAnyTab(({ runtime }) =>
          runtime.dispatch({ type: 'typed', payload: 'x'.repeat(browser.oneOf([9, 500, 1200])) }),
        ),
    ],
    [1, 'network changes', () => (server.isDown = browser.chance(0.4))],
    [
      1,
      'hides or shows',
      () => inAnyTab(({ tab }) => browser.setVisible(tab, browser.chance(0.5))),
    ],
    [2, 'opens a tab', () => pages.size < 3 && open()],
    [1, 'reloads', () => (leave(anyPage()), open())],
    [0.7, 'types and reloads', typeAndReload],
    [1, 'comes back later', comeBackLater],
    [0.7, 'sleeps', () => sleep(browser.oneOf([2 * HOUR, 4 * DAY]))],
    [0.5, 'fails reads', failReads],
    [1, 'reads and saves', readAndSave],
    [hasBadClock ? 1 : 0, 'sets the clock back', setClockBack],
    [hasSignOuts ? 1 : 0, 'signs out', signOut],
  ];
  const total = moves.reduce((sum, [weight]) => sum + weight, 0);

  await open();
  await open();
  for (let count = 0; count < MOVES && !broken; count++) {
    let left = browser.random() * total;
    const [, name, move] = moves.find(([weight]) => (left -= weight) < 0)!;
    say?.(undefined, `MOVE ${name}`);
    await move();
    await browser.run(browser.oneOf([2, 40, 300, 1500]));
  }
  await settle();
  for (const { tab, runtime } of pages)
    for (const { isStored } of runtime.getState().outbox)
      judge(tab, () => assert.ok(isStored, "a queued write isn't stored"));
  if (broken) throw broken;
  return { written: disk.writes };
}
