// Live and paged queries, where they meet the runtime's other features.
import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { composeRuntimes, defineModule, hydrate } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { loadQuery, watchedInputs } from 'epic-runtime/query';
import type { Action, StoreEnhancer } from 'redux';
import { map, type Observable } from 'rxjs';
import { memoryStorage } from '../persist/set-up';
import { collectTypes, settle } from '../support/fixtures';
import { arrived, feedQuery, runFeed, type Page } from './live-feed';
import { runtimeWith, useFakeTime } from './set-up';

const copyOf = (state: object) => JSON.parse(JSON.stringify(state)) as { feed: object };
const untilComplete = (data: Page | undefined) => (data?.next === null ? Infinity : 1000);

describe('stored, in two tabs', () => {
  const closers: (() => unknown)[] = [];
  const onError = jest.fn();
  let storage: ReturnType<typeof memoryStorage>;
  beforeEach(() => void (storage = memoryStorage()));
  afterEach(async () => {
    for (const close of closers.splice(0)) await close();
    expect(onError).not.toHaveBeenCalled();
  });

  async function openTab() {
    const slices = { feed: { version: 1 } };
    const saved = await openPersistence({ storage, prefix: 'app', slices, sync: true, onError });
    const tab = runFeed({ preloadedState: saved.state });
    saved.attach(tab.runtime);
    closers.push(() => saved.close(), tab.runtime.dispose);
    return { ...tab, save: () => saved.flush().then(settle).then(settle) };
  }

  async function twoTabs() {
    const one = await openTab();
    one.twoPages();
    await one.save();
    const two = await openTab();
    two.watch();
    two.answer('ab', 1);
    two.answer('cd', 2);
    await two.save();
    return [one, two] as const;
  }

  it('the next visit has all the pages and events, and no more that was in flight', async () => {
    const first = await openTab();
    first.twoPages();
    first.hear('x');
    first.more();
    await first.save();
    const next = await openTab();
    expect(next.shown()).toBe('xabcd>2');
    expect(await loadQuery(next.runtime, next.feed, undefined, { allowStale: true })).toEqual({
      items: ['x', 'a', 'b', 'c', 'd'],
      next: 2,
    });
    expect([next.shown(), next.cursors()]).toEqual(['xabcd>2…', [undefined]]);
  });

  it("one tab's page reaches the other, which reads nothing for it", async () => {
    const [one, two] = await twoTabs();
    one.more();
    await one.save();
    expect(two.shown()).toBe('abcd>2');
    one.answer('ef', 3);
    await one.save();
    expect([two.shown(), two.calls.length]).toEqual(['abcdef>3', 2]);
  });

  it('an event that both tabs hear shows once, whichever saves first', async () => {
    const [one, two] = await twoTabs();
    one.hear('x');
    await one.save();
    two.hear('x');
    two.hear('y');
    one.hear('y');
    await Promise.all([two.save(), one.save()]);
    expect([one, two, await openTab()].map((tab) => tab.shown())).toEqual(
      Array(3).fill('yxabcd>2'),
    );
  });

  it("an event that is not yet saved outlasts the other tab's save", async () => {
    const [one, two] = await twoTabs();
    two.hear('y');
    one.hear('x');
    await one.save();
    expect(two.shown()).toContain('y');
    await two.save();
    expect(one.shown()).toBe(two.shown());
  });

  it("more goes on through the other tab's save", async () => {
    const [one, two] = await twoTabs();
    two.more();
    for (const tab of [one, two]) tab.hear('x');
    await one.save();
    expect(two.shown()).toBe('xabcd>2+');
    two.answer('ef', 3);
    await two.save();
    expect([one.shown(), two.shown()]).toEqual(['xabcdef>3', 'xabcdef>3']);
  });

  it('a page that both tabs read shows once', async () => {
    const [one, two] = await twoTabs();
    for (const tab of [one, two]) tab.more();
    for (const tab of [one, two]) tab.answer('ef', 3);
    await Promise.all([one.save(), two.save()]);
    expect([one.shown(), two.shown()]).toEqual(['abcdef>3', 'abcdef>3']);
  });

  it('remove takes the data out of the record', async () => {
    const tab = await openTab();
    tab.twoPages();
    await tab.save();
    tab.runtime.dispatch(tab.feed.remove());
    await tab.save();
    expect([tab.shown(), (await openTab()).shown()]).toEqual(['pending', 'idle']);
  });

  it("remove isn't undone by a tab that only hears of it", async () => {
    const [one, two] = await twoTabs();
    one.runtime.dispatch(one.feed.remove());
    await one.save();
    await two.save();
    expect([one.shown(), two.shown(), (await openTab()).shown()]).toEqual([
      'pending',
      'abcd>2',
      'idle',
    ]);
  });
});

describe("a server's list", () => {
  const pass = useFakeTime();
  function served(letters = 'ab', next: number | null = 1) {
    const server = runFeed();
    server.watch();
    server.answer(letters, next);
    server.more();
    return copyOf({ feed: (server.runtime.getState() as { feed?: object }).feed });
  }

  it('is fresh after hydrate, so more reads only onward, and events apply', () => {
    const { runtime, feed, watch, more, hear, answer, shown, cursors } = runFeed();
    runtime.add(feed);
    hydrate(runtime, served());
    watch();
    hear('x');
    expect(shown()).toBe('xab>1');
    more();
    answer('cd');
    expect([shown(), cursors()]).toEqual(['xabcd>null', [1]]);
  });

  it('is stale when it is preloaded, so more refreshes it too', () => {
    const { runtime, feed, more, answer, shown, cursors } = runFeed({ preloadedState: served() });
    runtime.add(feed);
    more();
    answer('aB', 1);
    expect(shown()).toBe('ab>1+');
    answer('cd', 2);
    expect([shown(), cursors()]).toEqual(['aBcd>2', [undefined, 1]]);
  });

  it('takes the place of a list that is loading more, which then goes on from it', () => {
    const { runtime, twoPages, more, answer, shown, cursors } = runFeed();
    twoPages();
    more();
    hydrate(runtime, served('AB', 7));
    answer('ef', 3);
    expect([shown(), cursors().at(-1)]).toEqual(['AB>7+', 7]);
    answer('CD');
    expect(shown()).toBe('ABCD>null');
  });

  it.each([
    [1, 1],
    [null, 0],
  ])('is polled as a refetchEvery function says of it: next is %s', (next, reads) => {
    const { runtime, feed, watch, calls } = runFeed({}, untilComplete);
    runtime.add(feed);
    hydrate(runtime, served('ab', next));
    watch();
    pass(1000);
    expect(calls).toHaveLength(reads);
  });
});

describe('a hot reload', () => {
  const pass = useFakeTime();

  it('keeps the pages, and refreshes all of them with the new work', () => {
    const { runtime, twoPages, hear, shown } = runFeed();
    twoPages();
    const next = feedQuery();
    runtime.replace(next.feed);
    hear('x');
    pass(0);
    next.answer('xab', 1);
    expect(shown()).toBe('xabcd>2…');
    next.answer('cd', 2);
    expect([shown(), next.cursors()]).toEqual(['xabcd>2', [undefined, 1]]);
  });

  it('aborts a more in flight, and leaves the list ready for another', () => {
    const { runtime, twoPages, more, calls, shown } = runFeed();
    twoPages();
    more();
    const next = feedQuery();
    runtime.replace(next.feed);
    expect([calls.at(-1)!.signal.aborted, shown()]).toEqual([true, 'abcd>2']);
    more();
    for (const [at, letters] of ['ab', 'cd', 'ef'].entries()) next.answer(letters, at + 1);
    expect(shown()).toBe('abcdef>3');
  });

  it('has events go through the new patch alone', () => {
    const { runtime, twoPages, hear, shown } = runFeed();
    twoPages();
    runtime.replace(
      feedQuery().feed.updatedBy(arrived, (data) => ({ ...data, items: [...data.items].sort() })),
    );
    hear('x');
    expect(shown()).toBe('abcdx>2');
  });

  it('polls by the new refetchEvery function alone', () => {
    const { runtime, watch, answer, calls } = runFeed({}, () => 100);
    watch();
    answer('ab');
    const next = feedQuery(() => 1000);
    runtime.replace(next.feed);
    pass(0);
    next.answer('ab');
    pass(999);
    expect([calls.length, next.calls.length]).toEqual([1, 1]);
    pass(1);
    expect(next.calls).toHaveLength(2);
  });
});

describe('in a composite', () => {
  const pass = useFakeTime();

  it("a member's query takes events, more and remove from the composite", () => {
    const { runtime, feed, watch, answer, shown } = runFeed();
    const app = composeRuntimes({ news: runtime, other: runtimeWith().runtime });
    watch();
    app.dispatch(arrived('x'));
    answer('ab', 1);
    app.dispatch(feed.more());
    app.dispatch(arrived('y'));
    answer('cd', 2);
    expect(shown()).toBe('yxabcd>2');
    app.dispatch(feed.remove());
    answer('A');
    expect(shown()).toBe('A>null');
  });

  const announcer = (feed: ReturnType<typeof feedQuery>['feed']) => (action$: Observable<Action>) =>
    watchedInputs(action$, feed).pipe(map(({ length }) => ({ type: `watched ${length}` })));

  it("a member's epic gets the inputs that are watched through the composite", () => {
    const { runtime, feed } = runFeed();
    const app = composeRuntimes({ news: runtime });
    const types = collectTypes(app.action$);
    runtime.add(defineModule({ name: 'socket', requires: [feed], epic: announcer(feed) }));
    app.dispatch(feed.watch());
    pass(0);
    expect(types.filter((type) => type.startsWith('watched'))).toEqual(['watched 0', 'watched 1']);
  });

  it("the composite's own epic is refused watchedInputs, since each member has its own", () => {
    const { runtime, feed, watch } = runFeed();
    watch();
    const errors: string[] = [];
    const onError = ({ error }: { error: unknown }) => errors.push(String(error));
    composeRuntimes({ news: runtime }, { epic: announcer(feed), onError });
    expect(errors[0]).toContain('not of a composite, in watchedInputs');
  });
});

describe('under DevTools', () => {
  const pass = useFakeTime();
  function setUp(refetchEvery?: typeof untilComplete) {
    const app = runFeed({ enhancers: [instrument() as StoreEnhancer] }, refetchEvery);
    const { liftedStore } = app.runtime as unknown as EnhancedStore<unknown, Action, unknown>;
    const states = () => liftedStore.getState().computedStates.map(({ state }) => state);
    const jump = (index: number) => liftedStore.dispatch(ActionCreators.jumpToState(index));
    /** Skipping an action and taking it up again has the reducers run over all that followed. */
    const replay = () => [1, 1].map((id) => liftedStore.dispatch(ActionCreators.toggleAction(id)));
    return { ...app, liftedStore, states, jump, replay };
  }

  it('a replay gives each state again, and causes no read', () => {
    const { runtime, feed, add, watch, hear, more, answer, writes, calls, ...app } = setUp();
    watch();
    hear('x');
    answer('ab', 1);
    runtime.dispatch(add.request('w'));
    more();
    hear('y');
    answer('cd', 2);
    writes.answer('W');
    runtime.dispatch(feed.remove());
    const shownInEach = () =>
      app.states().map((state) => JSON.stringify(feed.entry(state as object)));
    const [before, reads] = [shownInEach(), calls.length];
    expect(before.join()).toContain('["w","y","x","a","b","c","d"]');
    app.replay();
    expect([shownInEach(), calls.length]).toEqual([before, reads]);
  });

  it('a replay during more applies no event twice, and the page still lands', () => {
    const { twoPages, more, hear, answer, replay, shown, cursors } = setUp();
    twoPages();
    more();
    hear('x');
    replay();
    expect(shown()).toBe('xabcd>2+');
    answer('ef');
    expect([shown(), cursors()]).toEqual(['xabcdef>null', [undefined, 1, 2]]);
  });

  it('a jump to a state that was loading more reads nothing', () => {
    const { twoPages, states, jump, shown, calls } = setUp();
    twoPages();
    const last = states().length - 1;
    jump(last - 2);
    pass(0);
    expect(shown()).toBe('ab>1+');
    jump(last);
    expect([shown(), calls.length]).toEqual(['abcd>2', 2]);
  });

  it('a poll during a jump to a state that was loading more refreshes the present list, once', () => {
    const { twoPages, states, jump, answer, shown, cursors } = setUp(untilComplete);
    twoPages();
    jump(states().length - 3);
    pass(1000);
    answer('ab', 1);
    answer('cd', 2);
    jump(states().length - 1);
    expect([shown(), cursors()]).toEqual(['abcd>2', [undefined, 1, undefined, 1]]);
  });
});
