import assert from 'node:assert/strict';
import { it, type TestContext } from 'node:test';
import { JSDOM } from 'jsdom';
import {
  act,
  Activity,
  createElement as h,
  memo,
  Suspense,
  useLayoutEffect,
  type ReactNode,
} from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import type { Module } from 'epic-runtime';
import type { Build } from './load-build.mjs';
import { add, list, setGlobals, settle } from './set-up.mjs';

export function checkViews(own: Build, other: Build): void {
  function openPage(test: TestContext) {
    const { window } = new JSDOM('<main></main>');
    const main = window.document.body.firstChild as Element;
    const runtime = own.createRuntime({ modules: [] });
    test.after(async () => {
      await render();
      runtime.dispose();
    });
    setGlobals(test, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
    const root = createRoot(main);
    const render = (...children: ReactNode[]) =>
      act(async () => {
        root.render(h(Provider, { store: runtime, children: h('div', null, ...children) }));
        await settle();
      });
    return { main, runtime, render };
  }

  /** A component that shows a module's list through this build's hook. */
  const shower = (build: Build) =>
    function List({ module, children }: { module: Module; children?: ReactNode }) {
      return h('div', null, String(build.useModule(module as ReturnType<typeof list>)), children);
    };
  const [OwnList, OtherList] = [shower(own), shower(other)];

  function Early({ run }: { run: () => unknown }) {
    useLayoutEffect(() => void run(), [run]);
    return null;
  }

  void it("loads the modules of both builds' hooks before a child's first action", async (test) => {
    const { main, runtime, render } = openPage(test);
    const run = () => ['todos', 'notes'].map((name) => runtime.dispatch(add(name, name)));
    const inner = h(OtherList, { module: list(own, 'notes') }, h(Early, { run }));
    await render(h(OwnList, { module: list(other, 'todos') }, inner));
    assert.equal(main.textContent, 'todosnotes');
  });

  void it("loads the modules of both builds' hooks in the order of the page", async (test) => {
    const { runtime, render } = openPage(test);
    const heard: string[] = [];
    const moduleOf = (name: string): Module => ({
      ...list(own, name),
      middleware: [() => (next) => (action) => (heard.push(name), next(action))],
    });
    await render(
      h(Early, { run: () => runtime.dispatch({ type: 'early' }) }),
      h(OwnList, { module: moduleOf('a') }),
      h(OtherList, { module: moduleOf('b') }),
      h(OwnList, { module: moduleOf('c') }),
    );
    assert.deepEqual(heard, ['a', 'b', 'c']);
  });

  void it("lets a new version of a module take over from the one that the other's hook held", async (test) => {
    const { main, runtime, render } = openPage(test);
    const run = () => runtime.dispatch(add('todos', 'kept'));
    await render(h(OtherList, { module: list(own, 'todos') }, h(Early, { run })));
    await render(h(OwnList, { module: list(own, 'todos') }));
    assert.equal(main.textContent, 'kept');
  });

  void it("shows a page's slices in the first render of the other's hook", async (test) => {
    const { render } = openPage(test);
    const todos = list(own, 'todos');
    const renders: string[][] = [];
    function Page() {
      own.useHydrate({ todos: ['served'] });
      renders.push(other.useModule(todos));
      return null;
    }
    await render(h(Page));
    assert.deepEqual(renders[0], ['served']);
  });

  void it("puts a page's slices back when it is shown again after a page of the other's", async (test) => {
    const { main, render } = openPage(test);
    const todos = list(own, 'todos');
    const pageOf = (build: Build, text: string) =>
      memo(function Page() {
        build.useHydrate({ todos: [text] });
        return null;
      });
    const [First, Second] = [pageOf(own, 'first'), pageOf(other, 'second')];
    for (const isFirst of [true, false, true]) {
      await render(
        h(OwnList, { module: todos }),
        h(Activity, { mode: isFirst ? 'visible' : 'hidden', children: h(First) }),
        !isFirst && h(Second),
      );
    }
    assert.equal(main.textContent, 'first');
  });

  void it("reads a query once for both builds' hooks", async (test) => {
    const { main, render } = openPage(test);
    let reads = 0;
    const title = other.defineQuery({
      name: 'title',
      work: (slug: string) => Promise.resolve(`${slug} ${++reads};`),
      staleAfter: Infinity,
    });
    const readers = [own, other].flatMap((build) => [
      () => build.useSuspenseQuery(title, 'rivers'),
      () => build.useQuery(title, 'rivers').data,
      () => build.useQuery(title, own.skip).status,
    ]);
    await render(h(Suspense, null, ...readers.map((Reader) => h(Reader))));
    assert.equal(main.textContent, 'rivers 1;rivers 1;idle'.repeat(2));
  });

  void it("shows its requests and queries in the other's inspector", async (test) => {
    const { main, runtime } = openPage(test);
    const title = own.defineQuery({ name: 'title', work: () => Promise.resolve('On rivers') });
    test.mock.timers.enable({ apis: ['setInterval'] });
    const unmount = other.mountInspector(runtime, { container: main.ownerDocument.body });
    await own.loadQuery(runtime, title);
    test.mock.timers.tick(100);
    const panel = main.nextElementSibling?.shadowRoot;
    const tabs = [...(panel?.querySelectorAll<HTMLElement>('[role=tab]') ?? [])];
    const shown: Record<string, string> = {};
    for (const tab of tabs) {
      tab.click();
      await settle();
      const content = panel?.querySelector('[role=tabpanel]');
      shown[content?.getAttribute('aria-label') ?? ''] = content?.textContent ?? '';
    }
    unmount();
    assert.match(shown.Requests ?? '', /title\/request ✓ success/);
    assert.match(shown.Queries ?? '', /title success.*data: "On rivers"/);
  });
}
