/** @jest-environment jsdom */
import { defineModule } from 'epic-runtime';
import { defineQuery, loadQuery, watchedInputs } from 'epic-runtime/query';
import { useHydrate, useQueries, useQuery, useSuspenseQuery } from 'epic-runtime/react';
import { memo } from 'react';
import { Provider } from 'react-redux';
import type { Action } from 'redux';
import { ignoreElements, of, tap, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { expectNoWarnings, hydrate, setUp, settle } from '../react/set-up';
import { Boundary } from './boundary';
import { briefList, runFeed } from './live-feed';
import { brief, runList, runtimeWith } from './set-up';

type Feed = ReturnType<typeof runFeed>['feed'];
type List = ReturnType<typeof runList>['list'];

expectNoWarnings();
const tick = () => settle(() => new Promise((resolve) => setTimeout(resolve)));
const Entry = ({ feed }: { feed: Feed }) => briefList(useQuery(feed));

describe('a list of memoised rows', () => {
  interface Issue {
    readonly id: number;
    readonly title: string;
  }
  const changed = createAction('changed')<Issue>();
  const issues = defineQuery({
    name: 'issues',
    work: (_: undefined, __, from: number = 0) =>
      of({
        items: [0, 1, 2].map((n): Issue => ({ id: from + n, title: 'old' })),
        next: from + 3,
      }),
  })
    .paged(({ id }) => id)
    .updatedBy(changed, (data, { payload }) => ({
      ...data,
      items: data.items.some(({ id }) => id === payload.id)
        ? data.items.map((issue) => (issue.id === payload.id ? payload : issue))
        : [payload, ...data.items],
    }));

  let rendered: number[] = [];
  const Row = memo(function Row({ issue }: { issue: Issue }) {
    rendered.push(issue.id);
    return <p>{issue.title}</p>;
  });
  const Rows = () => useQuery(issues).data?.items.map((each) => <Row key={each.id} issue={each} />);

  it.each([
    ['an event', changed({ id: 1, title: 'new' }), [1]],
    ['an event that changes nothing', changed({ id: 1, title: 'old' }), []],
    ['an event that moves the others down', changed({ id: 9, title: 'new' }), [9]],
    ['more', issues.more(), [3, 4, 5]],
    ['a refresh that finds nothing new', issues.refetch(), []],
  ])('renders only the changed rows after %s', async (_, action, expected) => {
    const { runtime } = runtimeWith();
    const { show, container } = setUp(runtime, { strict: false });
    await show(<Rows />);
    expect(container.textContent).toBe('oldoldold');
    rendered = [];
    await settle(() => runtime.dispatch(action));
    expect(rendered).toEqual(expected);
  });
});

describe('with Suspense', () => {
  const Items = ({ feed }: { feed: Feed }) => useSuspenseQuery(feed).items.join('');
  async function page(app = runFeed()) {
    const { show, container } = setUp(app.runtime);
    await show(
      <Boundary>
        <Items feed={app.feed} />
      </Boundary>,
    );
    return { ...app, text: () => container.textContent };
  }

  it('shows an event that came while it was suspended', async () => {
    const { hear, answer, text } = await page();
    await settle(() => hear('x'));
    expect(text()).toBe('wait');
    await settle(() => answer('ab'));
    expect(text()).toBe('xab');
  });

  it("doesn't suspend for more, or throw when that fails", async () => {
    const { answer, more, fail, text } = await page();
    await settle(() => answer('ab', 1));
    await settle(more);
    expect(text()).toBe('ab');
    await settle(fail);
    expect(text()).toBe('ab');
    await settle(more);
    await settle(() => answer('cd'));
    expect(text()).toBe('abcd');
  });

  it('suspends again after remove, for one read of the first page', async () => {
    const { runtime, feed, answer, more, text, cursors } = await page();
    await settle(() => answer('ab', 1));
    await settle(more);
    await settle(() => runtime.dispatch(feed.remove()));
    expect(text()).toContain('wait');
    await settle(() => answer('cd', 2));
    expect(text()).toContain('wait');
    await settle(() => answer('AB', 1));
    expect([text(), cursors()]).toEqual(['AB', [undefined, 1, undefined]]);
  });

  it('goes on waiting through a remove during its first read', async () => {
    const { runtime, feed, answer, text } = await page();
    await settle(() => runtime.dispatch(feed.remove()));
    await settle(() => answer('old'));
    expect(text()).toBe('wait');
    await settle(() => answer('new'));
    expect(text()).toBe('new');
  });

  it("doesn't suspend after a loader with allowStale, and shares its read", async () => {
    const app = runFeed();
    app.runtime.add(app.feed);
    app.runtime.dispatch(app.feed.put({ items: ['a'], next: null }));
    app.runtime.dispatch(app.feed.refetch());
    await loadQuery(app.runtime, app.feed, undefined, { allowStale: true });
    const { answer, text, calls } = await page(app);
    expect(text()).toBe('a');
    await settle(() => answer('ab'));
    expect([text(), calls.length]).toEqual(['ab', 1]);
  });
});

describe('watchedInputs', () => {
  function page() {
    const app = runList();
    const lists: string[] = [];
    const epic = (action$: Observable<Action>) =>
      watchedInputs(action$, app.list).pipe(
        tap((names) => lists.push(names.join())),
        ignoreElements(),
      );
    app.runtime.add(defineModule({ name: 'socket', epic }));
    return { ...app, ...setUp(app.runtime), lists };
  }

  it('emits once for each change of a page under StrictMode', async () => {
    const Several = ({ list, names }: { list: List; names: string[] }) =>
      useQueries(list, names).length;
    const { list, show, lists } = page();
    for (const names of [['a', 'b'], ['b', 'a'], ['b', 'c'], []]) {
      await show(<Several list={list} names={names} />);
      await tick();
    }
    expect(lists).toEqual(['', 'a,b', 'b,c', '']);
  });

  it('counts a component that suspends from when it is shown', async () => {
    const Items = ({ list }: { list: List }) => useSuspenseQuery(list, 'a').join();
    const { list, show, reads, lists } = page();
    await show(
      <Boundary>
        <Items list={list} />
      </Boundary>,
    );
    await tick();
    expect(lists).toEqual(['']);
    await settle(() => reads.answer(['x']));
    await tick();
    expect(lists).toEqual(['', 'a']);
  });
});

describe('hydration', () => {
  const sliceOf = (state: object, name: string) =>
    JSON.parse(JSON.stringify({ [name]: (state as Record<string, unknown>)[name] })) as object;

  it('renders a list that was loading more as its data alone, and more goes on from it', async () => {
    const [server, client] = [runFeed(), runFeed()];
    server.twoPages();
    server.more();
    const slices = sliceOf(server.runtime.getState(), 'feed');
    const Page = ({ feed }: { feed: Feed }) => (useHydrate(slices), (<Entry feed={feed} />));
    client.runtime.add(client.feed);
    const { served, mismatches, container, unmount } = await hydrate(
      <Provider store={server.runtime}>
        <Entry feed={server.feed} />
      </Provider>,
      <Provider store={client.runtime}>
        <Page feed={client.feed} />
      </Provider>,
    );
    expect([served, mismatches, container.textContent]).toEqual(['abcd>2', [], 'abcd>2']);
    await settle(client.more);
    await settle(() => client.answer('ef'));
    expect([container.textContent, client.cursors()]).toEqual(['abcdef>null', [2]]);
    await unmount();
  });

  it("gives useQueries a new page's entries from its first render", async () => {
    const [server, { runtime, list, reads }] = [runList(), runList()];
    server.loaded('a');
    const slices = sliceOf(server.runtime.getState(), 'list');
    const renders = new Set<string>();
    function Page() {
      useHydrate(slices);
      renders.add(useQueries(list, ['a', 'b']).map(brief).join('|'));
      return null;
    }
    runtime.add(list);
    await setUp(runtime).show(<Page />);
    expect([[...renders], reads.inputs()]).toEqual([['success x|pending…'], ['b']]);
  });
});
