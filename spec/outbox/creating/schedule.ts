// One seeded schedule: tabs of the guide's app create, edit and comment, while the network fails.
import assert from 'node:assert/strict';
import { KERNEL, valueAt, writeListOf, type Kernel } from '../../../src/inner';
import { SimulatedBrowser, type Tab } from '../../persist/simulation/browser';
import type { compileGuide, Item } from './guide';
import { OnShow, type Corner } from './on-show';
import { isBad, labelOf, Server, type Answer } from './server';

const MOVES = 12;

/** What the user has written, by its text. */
interface Written {
  /** The label of the issue that it creates or depends on. */
  readonly issue: string;
  isStored?: boolean;
  failedWith?: number | undefined;
}

/** Plays a schedule, and throws if a rule is broken. `log` gets each move. */
export async function playSchedule(
  loadGuide: ReturnType<typeof compileGuide>,
  seed: number,
  log?: (line: string) => void,
) {
  // Without Web Locks, one tab's write to the storage can undo another's.
  const browser = new SimulatedBrowser(seed, { hasLocks: true });
  const server = new Server();
  const written = new Map<string, Written>();
  const apps = new Map<Tab, App>();
  const tabs: Tab[] = [];
  /** The labels in the last list that the server has sent to each tab. */
  const served = new Map<Tab, string[]>();
  const leftOut: { readonly tab: Tab; readonly label: string }[] = [];
  const corners = new Set<Corner>();
  let network: 'good' | 'poor' | 'down' = 'good';
  let made = 0;
  let broken: Error | undefined;
  const fail = (error: unknown) => void (broken ??= error as Error);
  const say = (tab: Tab | undefined, what: string) =>
    log?.(`${browser.now.toFixed(1)} tab ${tab?.number ?? '-'}: ${what}`);
  const textOf = ({ title, text }: Item) => (title ?? text)!;
  const isRefused = (label: string) => isBad(written.get(label)?.issue ?? '');
  say(undefined, JSON.stringify(browser.settings));

  /** The server gets a request after a while, and the tab its answer after another. */
  function fetchIn(tab: Tab, url: string, init: RequestInit) {
    return new Promise((resolve, reject) => {
      if (tab.state === 'gone') return;
      browser.after(browser.oneOf([1, 30]), undefined, () => {
        const faults = ['lost', '500 before', '500 after', 'ok', 'ok', 'ok', 'ok'];
        const fate = { good: 'ok', down: 'offline', poor: browser.oneOf(faults) }[network];
        let answer: Answer = { status: 500 };
        try {
          server.check(url, init);
          const given = ['offline', '500 before'].includes(fate) || server.answer(url, init);
          if (fate === 'ok') answer = given as Answer;
        } catch (error) {
          fail(error);
        }
        say(
          tab,
          `${init.method ?? 'GET'} ${url} ${(init.body as string | undefined) ?? ''}: ${fate}`,
        );
        const { status, body } = answer;
        browser.after(browser.oneOf([1, 30, 700]), tab, () => {
          served.set(tab, Array.isArray(body) ? (body as Item[]).map(labelOf) : []);
          if (fate === 'offline' || fate === 'lost') reject(new TypeError('Failed to fetch'));
          else resolve({ ok: status < 300, status, json: () => Promise.resolve(body) });
        });
      });
    });
  }

  async function start(tab: Tab, before: OnShow | undefined) {
    const guide = loadGuide({
      fetch: (url, init) => fetchIn(tab, url, init),
      crypto: { randomUUID: () => String(++made) },
      showFailure({ status }, { input }) {
        if (tab.state !== 'gone') written.get(textOf(input))!.failedWith = status;
      },
      onError: ({ error }) => /holds the outbox up/.test(String(error)) || fail(error),
    });
    const runtime = await guide.start();
    const isLeftOutElsewhere = (label: string) =>
      leftOut.some((each) => each.label === label && each.tab !== tab);
    const onShow = new OnShow(isLeftOutElsewhere, isRefused, corners);
    // A page that is reloaded has to show what it showed before, as far as that was stored.
    for (const [list, labels] of before?.lists ?? [])
      onShow.lists.set(
        list,
        labels.filter((label) => written.get(label)?.isStored),
      );
    for (const [label, write] of before?.seen ?? []) onShow.seen.set(label, write);
    const queue = writeListOf(valueAt(runtime, KERNEL) as Kernel);
    onShow.follow(queue.writes);
    queue.listeners.add(() => onShow.follow(queue.writes));
    runtime.action$.subscribe((action) => {
      if (log) say(tab, JSON.stringify(action));
      if (!['issues/success', 'comments/success'].includes(action.type)) return;
      const labels = (action as unknown as { payload: Item[] }).payload.map(labelOf);
      for (const label of served.get(tab) ?? [])
        if (!labels.includes(label)) leftOut.push({ tab, label });
    });
    runtime.dispatch(guide.issues.watch());
    return { ...guide, tab, runtime, onShow, watched: new Set<string>() };
  }
  type App = Awaited<ReturnType<typeof start>>;

  const issuesIn = ({ issues, runtime }: App) => issues.entry(runtime.getState()).data;
  const commentsIn = ({ comments, runtime }: App, id: string) =>
    comments.entry(runtime.getState(), id).data;
  const ownIdsIn = ({ runtime }: App) =>
    new Map(Object.entries(runtime.getState().serverIds).map(([own, id]) => [id, own]));

  /** The tab shows each issue with its comments. */
  function render(app: App) {
    const { tab, runtime, watched, onShow } = app;
    for (const { input, isStored } of runtime.getState().outbox)
      if (isStored) written.get(textOf(input))!.isStored = true;
    const check = (list: string, items: Item[] | undefined) => {
      try {
        if (onShow.check(list, items)) say(tab, `shows ${list}: ${JSON.stringify(items)}`);
      } catch (error) {
        say(tab, `BREAKS A RULE in ${list}: ${JSON.stringify(items)}`);
        fail(error);
      }
    };
    check('issues', issuesIn(app));
    for (const { id } of issuesIn(app) ?? []) {
      // The comments of an issue with no server id need no storage: they come once they are watched.
      const data = commentsIn(app, id);
      if (data || app.toServer(runtime.getState(), id)) check(id, data);
      if (watched.has(id)) continue;
      watched.add(id);
      browser.after(0, tab, () => runtime.dispatch(app.comments.watch(id)));
    }
  }

  browser.afterTask = () => {
    const app = browser.current?.state === 'running' && apps.get(browser.current);
    if (app) render(app);
  };

  function open(before?: OnShow) {
    const tab = browser.openTab();
    browser.after(0, tab, () => void start(tab, before).then((app) => apps.set(tab, app), fail));
    tabs.push(tab);
  }

  function create(app: App): Item {
    const title = `i${written.size}${browser.chance(0.2) ? '!' : ''}`;
    const issue = { id: app.newId(), title };
    written.set(title, { issue: title });
    app.runtime.dispatch(app.createIssue.request(issue));
    return issue;
  }

  const anIssueIn = (app: App): Item | undefined => browser.oneOf(issuesIn(app)?.slice(-2) ?? []);

  function edit(app: App, issue = anIssueIn(app)) {
    if (!issue) return;
    const title = `${labelOf(issue)} v${written.size}`;
    written.set(title, { issue: labelOf(issue) });
    app.runtime.dispatch(app.editIssue.request({ id: issue.id, title }));
  }

  function comment(app: App, issue = anIssueIn(app)) {
    if (!issue) return;
    const text = `c${written.size}`;
    written.set(text, { issue: labelOf(issue) });
    app.runtime.dispatch(app.addComment.request({ id: app.newId(), issueId: issue.id, text }));
  }

  function doAllThree(app: App) {
    const issue = create(app);
    edit(app, issue);
    comment(app, issue);
  }

  /** The user asks again for the lists whose reads have failed, and for no others. */
  function retryReads({ runtime, issues, comments, watched }: App) {
    if (issues.entry(runtime.getState()).error) runtime.dispatch(issues.refetch());
    for (const id of watched)
      if (comments.entry(runtime.getState(), id).error) runtime.dispatch(comments.refetch(id));
  }

  const moves: [weight: number, name: string, move: (app: App) => unknown][] = [
    [4, 'creates', create],
    [4, 'edits', edit],
    [4, 'comments', comment],
    [2, 'creates, edits and comments', doAllThree],
    [3, 'reloads', ({ tab, onShow }) => (browser.leave(tab), open(onShow))],
    [1, 'is hidden', ({ tab }) => browser.setVisible(tab, false)],
    [1, 'is shown', ({ tab }) => browser.setVisible(tab, true)],
    [2, 'refreshes', ({ runtime, issues }) => runtime.dispatch(issues.refetch())],
    [2, 'finds the network changed', () => (network = browser.oneOf(['down', 'poor', 'poor']))],
  ];

  function makeMove() {
    let left = browser.random() * moves.reduce((sum, [weight]) => sum + weight, 0);
    const [, name, move] = moves.find(([weight]) => (left -= weight) < 0)!;
    const app = apps.get(browser.oneOf(tabs.filter(({ state }) => state === 'running')));
    if (app) browser.after(0, app.tab, () => (say(app.tab, name), move(app)));
  }

  for (let n = browser.oneOf([1, 2, 2, 3, 3]); n > 0; n--) open();
  await browser.run(4000);
  network = browser.oneOf(['down', 'down', 'poor']);
  let at = 0;
  for (let n = 0; n < MOVES; n++)
    browser.after((at += browser.oneOf([2, 40, 150, 600, 2500])), undefined, makeMove);
  await browser.run(at + 1000);
  network = 'poor';
  await browser.run(20_000);
  network = 'good';
  await browser.run(120_000);
  const living = [...apps.values()].filter(({ tab }) => tab.state !== 'gone');
  for (const app of living) browser.after(0, app.tab, () => retryReads(app));
  await browser.run(10_000);
  if (broken) throw broken;

  let failedUnsent = 0;
  for (const [text, { issue, isStored, failedWith }] of written) {
    const isApplied = server.applied.has(text);
    if (!isBad(issue)) {
      assert.equal(failedWith, undefined, `${text} has failed with ${failedWith}`);
      assert.ok(isApplied || !isStored, `${text} is lost`);
    } else if (isStored) {
      const expected = [text === issue ? 422 : 424, false];
      assert.deepEqual([failedWith, isApplied], expected, `${text} has the wrong ending`);
      if (text !== issue) failedUnsent++;
    }
  }
  for (const app of living) {
    const { outbox } = app.runtime.getState();
    const differs = `tab ${app.tab.number} differs from the server`;
    const ownIds = ownIdsIn(app);
    const asMade = (items: Item[]) =>
      items.map((item) => {
        assert.ok(item.id === '1' || ownIds.has(item.id), `${differs}: it lacks an id`);
        return { ...item, id: ownIds.get(item.id) ?? item.id };
      });
    assert.deepEqual(outbox, [], `tab ${app.tab.number} is stuck`);
    assert.deepEqual(issuesIn(app), asMade(server.issues), differs);
    for (const { id } of server.issues)
      assert.deepEqual(
        commentsIn(app, ownIds.get(id) ?? id),
        asMade(server.commentsOf(id)),
        differs,
      );
  }
  return { applied: server.applied.size, failedUnsent, corners };
}
