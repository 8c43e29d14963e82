/** @jest-environment jsdom */
import { composeRuntimes, createRuntime, defineModule, defineReducer } from 'epic-runtime';
import { defineQuery } from 'epic-runtime/query';
import { useHydrate, useModule, useQuery, useSuspenseQuery } from 'epic-runtime/react';
import {
  Activity,
  lazy,
  startTransition,
  Suspense,
  useLayoutEffect,
  useState,
  type ReactNode,
} from 'react';
import { createRoot } from 'react-dom/client';
import { Provider, useDispatch, useSelector } from 'react-redux';
import { act } from '../support/fixtures';
import { deferred } from '../support/http-server';
import { expectNoWarnings, failureOf, hydrate, settle, setUp, Stuck } from './set-up';

expectNoWarnings();

/** Each title that a commit has shown. */
let shown: string[];
beforeEach(() => void (shown = []));

const post = defineModule({
  name: 'post',
  reducer: defineReducer({ title: 'none' }).handleAction('edited', ({ title }) => ({
    title: `${title}!`,
  })),
});

function useShown(text: string): void {
  useLayoutEffect(() => {
    if (shown.at(-1) !== text) shown.push(text);
  }, [text]);
}

function Title() {
  const { title } = useModule(post);
  useShown(title);
  return title;
}

const SelectedTitle = () => useSelector((state: { post: { title: string } }) => state.post.title);

function Hydrated({ slices, children }: { slices: object; children?: ReactNode }) {
  useHydrate(slices);
  return children;
}

/** The slices are new objects in each render. */
function Page({ title, children = <Title /> }: { title: string; children?: ReactNode }) {
  useHydrate({ post: { title } });
  return children;
}

describe('useHydrate in the browser', () => {
  it.each([
    ['is mounted anew', (title: string) => <Page key={title} title={title} />],
    ['gets new props', (title: string) => <Page title={title} />],
  ])("commits nothing of the last page's when the page %s", async (_, page) => {
    const runtime = createRuntime({ modules: [] });
    const { show } = setUp(runtime);
    await show(page('a'));
    shown = [];
    await show(page('b'));
    expect([shown, runtime.getState()]).toEqual([['b'], { post: { title: 'b' } }]);
  });

  it('gives the new slice to state that a child starts from', async () => {
    const Form = () => useState(useModule(post).title)[0];
    const { show, container } = setUp();
    for (const title of ['a', 'b'])
      await show(<Page key={title} title={title} children={<Form />} />);
    expect(container.textContent).toBe('b');
  });

  it("keeps the user's change through renders with equal slices, and through Suspense", async () => {
    const runtime = createRuntime({ modules: [] });
    const { show } = setUp(runtime);
    const page = (other?: ReactNode) => (
      <Suspense>
        <Page title="a" />
        {other}
      </Suspense>
    );
    await show(page());
    await settle(() => runtime.dispatch(act('edited')));
    for (const other of [null, <Stuck key="stuck" />, null]) await show(page(other));
    expect(shown).toEqual(['a', 'a!']);
  });

  it('puts only the slices that differ from its last ones', async () => {
    const runtime = createRuntime({ modules: [post] });
    const { show } = setUp(runtime);
    await show(<Hydrated slices={{ post: { title: 'a' }, count: 1 }} />);
    await settle(() => runtime.dispatch(act('edited')));
    await show(<Hydrated slices={{ post: { title: 'a' }, count: 2 }} />);
    expect(runtime.getState()).toEqual({ post: { title: 'a!' }, count: 2 });
  });

  it("puts the slices in before a child's layout effect dispatches", async () => {
    function Editor() {
      const dispatch = useDispatch();
      useLayoutEffect(() => void dispatch(act('edited')), [dispatch]);
      return <Title />;
    }
    const { show, container } = setUp(createRuntime({ modules: [post] }), { strict: false });
    await show(<Page title="a" children={<Editor />} />);
    expect(container.textContent).toBe('a!');
  });

  it('leaves the last page alone while the next one is suspended', async () => {
    const runtime = createRuntime({ modules: [] });
    const { show, rerender, container } = setUp(runtime);
    const first = () => <Suspense children={<Page key="a" title="a" />} />;
    await show(first());
    const next = <Page key="b" title="b" children={<Stuck />} />;
    await settle(() => startTransition(() => rerender(<Suspense children={next} />)));
    await show(first());
    expect([container.textContent, shown, runtime.getState()]).toEqual([
      'a',
      ['a'],
      { post: { title: 'a' } },
    ]);
  });

  // These specs also run on React 18, which has no Activity.
  ((Activity as unknown) ? it : it.skip)('follows the page that an Activity shows', async () => {
    const { show } = setUp();
    const pages = ['a', 'b'].map((title) => ({ title, page: <Page title={title} /> }));
    for (const current of ['a', 'b', 'a']) {
      await show(
        pages.map(({ title, page }) => (
          <Activity key={title} mode={title === current ? 'visible' : 'hidden'} children={page} />
        )),
      );
      expect([...document.body.querySelectorAll('div')].at(-1)?.textContent).toBe(current);
    }
  });

  it('says what is wrong', () => {
    expect(failureOf(() => setUp().rerender(<Hydrated slices={[]} />))).toContain(
      'an object of slices in useHydrate, but got an array',
    );
    expect(failureOf(() => setUp(composeRuntimes({})).rerender(<Page title="a" />))).toContain(
      'useHydrate needs a runtime',
    );
  });
});

describe("useHydrate with React's own scheduler", () => {
  const environment = globalThis as { IS_REACT_ACT_ENVIRONMENT?: boolean };
  beforeEach(() => void (environment.IS_REACT_ACT_ENVIRONMENT = false));
  afterEach(() => void (environment.IS_REACT_ACT_ENVIRONMENT = true));

  /** Takes longer than React renders without a pause. */
  function Slow() {
    for (const end = performance.now() + 8; performance.now() < end;);
    return null;
  }

  it('shows no old data at the end of any task, in a transition that React pauses', async () => {
    const container = document.createElement('div');
    const texts = new Set<string | null>();
    const runtime = createRuntime({ modules: [post] });
    const root = createRoot(container);
    async function go(title: string): Promise<void> {
      const done = deferred<undefined>();
      const observer = new MutationObserver(() => {
        texts.add(container.textContent);
        if (container.textContent === title.repeat(3)) done.resolve(undefined);
      });
      observer.observe(container, { subtree: true, childList: true, characterData: true });
      startTransition(() =>
        root.render(
          <Provider store={runtime}>
            <Page key={title} title={title}>
              {title}
              <Slow />
              <Title />
              <SelectedTitle />
            </Page>
          </Provider>,
        ),
      );
      await done.promise;
      observer.disconnect();
    }
    await go('a');
    shown = [];
    await go('b');
    root.unmount();
    expect([[...texts], shown]).toEqual([['aaa', 'bbb'], ['b']]);
  });
});

describe.each([
  ['with', {}],
  ['without', undefined],
])('useHydrate on a server, %s a serverState', (_, serverState) => {
  const app = (store: ReturnType<typeof createRuntime>, children: ReactNode) => (
    <Provider store={store} serverState={serverState}>
      <Page title="a">{children}</Page>
    </Provider>
  );

  it('renders the slices for useModule and useSelector, and hydrates that markup', async () => {
    const [server, client] = [createRuntime({ modules: [] }), createRuntime({ modules: [] })];
    const both = [<Title key="a" />, <SelectedTitle key="b" />];
    const { served, container, mismatches, unmount } = await hydrate(
      app(server, both),
      app(client, both),
    );
    expect([served, container.textContent, mismatches, shown]).toEqual(['aa', 'aa', [], ['a']]);
    expect([server.getState(), client.getState()]).toEqual([{}, { post: { title: 'a' } }]);
    await unmount();
  });

  it('hydrates a part that comes after the slice has changed', async () => {
    const chunk = deferred<{ default: typeof Title }>();
    const Late = lazy(() => chunk.promise);
    const client = createRuntime({ modules: [post] });
    const { container, mismatches, unmount } = await hydrate(
      app(createRuntime({ modules: [] }), <Suspense children={<Title />} />),
      app(client, <Suspense children={<Late />} />),
    );
    await settle(() => client.dispatch(act('edited')));
    await settle(() => chunk.resolve({ default: Title }));
    expect([container.textContent, mismatches]).toEqual(['a!', []]);
    await unmount();
  });
});

describe.each([
  ['useQuery', (query: Article, id: string) => useQuery(query, id).data],
  ['useSuspenseQuery', (query: Article, id: string) => useSuspenseQuery(query, id)],
])('useHydrate with %s', (_, useArticle) => {
  it("shows the layout's and each page's entries at once, and reads none of them again", async () => {
    const work = jest.fn((id: string) => Promise.resolve(id));
    const article = defineArticle(work);
    function slicesWith(id: string): object {
      const server = createRuntime({ modules: [article] });
      server.dispatch(article.put(id.toUpperCase(), id));
      return JSON.parse(JSON.stringify(server.getState())) as object;
    }
    function Articles({ id }: { id: string }) {
      const text = `${useArticle(article, 'menu')} ${useArticle(article, id)}`;
      useShown(text);
      return text;
    }
    const menu = slicesWith('menu');
    const page = (id: string) => (
      <Hydrated slices={menu}>
        <Hydrated key={id} slices={slicesWith(id)} children={<Articles id={id} />} />
      </Hydrated>
    );

    const { show } = setUp();
    for (const id of ['a', 'b']) await show(page(id));
    const { served, mismatches, unmount } = await hydrate(
      <Provider store={createRuntime({ modules: [] })} children={page('c')} />,
      <Provider store={createRuntime({ modules: [] })} children={page('c')} />,
    );
    expect([shown, served, mismatches]).toEqual([['MENU A', 'MENU B', 'MENU C'], 'MENU C', []]);
    expect(work).not.toHaveBeenCalled();
    await unmount();
  });
});

const defineArticle = (work: (id: string) => Promise<string>) =>
  defineQuery({ name: 'article', work });
type Article = ReturnType<typeof defineArticle>;
