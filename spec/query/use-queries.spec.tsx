/** @jest-environment jsdom */
import type { QueryEntry } from 'epic-runtime/query';
import { skip, useQueries } from 'epic-runtime/react';
import { Provider } from 'react-redux';
import { expectNoWarnings, failureOf, hydrate, setUp, settle } from '../react/set-up';
import { brief, listQuery, runList } from './set-up';

type List = ReturnType<typeof listQuery>['list'];
type Names = (string | typeof skip)[];

let renders: (readonly QueryEntry[])[];
beforeEach(() => void (renders = []));
const textOf = (entries: readonly QueryEntry[]) => entries.map(brief).join('|');

function Entries({ list, names }: { list: List; names: Names }) {
  const entries = useQueries(list, names);
  renders.push(entries);
  return <p>{textOf(entries)}</p>;
}

const tick = () => settle(() => new Promise((resolve) => setTimeout(resolve)));

describe.each([true, false])('with StrictMode %s', (strict) => {
  expectNoWarnings();

  function page(options?: Parameters<typeof runList>[0]) {
    const app = runList(options);
    const view = setUp(app.runtime, { strict });
    return {
      ...app,
      view,
      show: (...names: Names) => view.show(<Entries list={app.list} names={names} />),
      text: () => view.container.textContent,
      answer: (name: string) => settle(() => app.reads.answer([name.toUpperCase()], name)),
    };
  }

  it('gives the entries in order, pending from the first render, with one read each', async () => {
    const { show, answer, text, reads } = page({ staleAfter: 0 });
    await show('a', 'b', 'c');
    expect(new Set(renders.map(textOf))).toEqual(new Set(['pending…|pending…|pending…']));
    await answer('c');
    await settle(() => reads.fail('a'));
    expect([text(), reads.inputs()]).toEqual(['failure|pending…|success C', ['a', 'b', 'c']]);
  });

  it('keeps its array until one of its entries changes, and the other entries then', async () => {
    const { runtime, list, show, answer } = page();
    await show('a', 'b');
    await answer('a');
    const before = renders.at(-1)!;
    await show('a', 'b');
    expect(renders.splice(0).at(-1)).toBe(before);
    await settle(() => runtime.dispatch(list.put(['x'], 'other')));
    expect(renders).toEqual([]);
    await answer('b');
    expect(renders.at(-1)).not.toBe(before);
    expect(renders.at(-1)![0]).toBe(before[0]);
  });

  it('reads only the new inputs when the list changes, however stale the others are', async () => {
    const { show, answer, text, reads } = page({ staleAfter: 0, keepFor: 0 });
    await show('a', 'b');
    await answer('a');
    await answer('b');
    renders = [];
    await show('c', 'b', 'a');
    expect(new Set(renders.map(textOf))).toEqual(new Set(['pending…|success B|success A']));
    await show('b');
    expect([text(), reads.inputs()]).toEqual(['success B', ['a', 'b', 'c']]);
  });

  it('unwatches an input that leaves, and all of them when it unmounts', async () => {
    const { show, view, answer, send, reads } = page();
    await show('a', 'b');
    await answer('a');
    await answer('b');
    await show('b');
    await settle(() => send('changed'));
    await answer('b');
    await view.show(null);
    send('changed');
    expect(reads.inputs()).toEqual(['a', 'b', 'b']);
  });

  it('is idle for skip, reads a repeated input once, and takes an empty list', async () => {
    const { show, answer, text, reads } = page();
    await show();
    expect(renders.at(-1)).toEqual([]);
    await show(skip, 'a', skip, 'a');
    await answer('a');
    expect([text(), reads.inputs()]).toEqual(['idle|success A|idle|success A', ['a']]);
  });

  it("drops the last user's data at a reset, and reads again", async () => {
    const { show, answer, send, reads, text } = page();
    await show('a', 'b');
    await answer('a');
    await settle(() => send('signedOut'));
    expect(text()).not.toContain('A');
    await tick();
    await answer('b');
    expect([text(), reads.inputs()]).toEqual(['pending…|success B', ['a', 'b', 'a', 'b']]);
  });

  it('shows an entry that is removed as pending, and the rest as they were', async () => {
    const { runtime, list, show, answer, text } = page();
    await show('a', 'b');
    await answer('a');
    await answer('b');
    await settle(() => runtime.dispatch(list.remove('a')));
    expect(text()).toBe('pending…|success B');
  });

  it('keeps its data through a hot reload, and leaves no watch behind', async () => {
    const { show, view, answer, text, send } = page();
    await show('a');
    await answer('a');
    const next = listQuery();
    await view.show(<Entries list={next.list} names={['a']} />);
    await tick();
    expect(text()).toBe('success A…');
    await settle(() => next.reads.answer(['new']));
    expect(text()).toBe('success new');
    await view.show(null);
    send('changed');
    expect(next.reads.calls).toHaveLength(1);
  });
});

describe('on a server', () => {
  expectNoWarnings();

  it('renders the data that is there, reads nothing, and hydrates with no mismatch', async () => {
    const server = runList();
    server.loaded('a');
    const preloadedState = JSON.parse(JSON.stringify(server.runtime.getState())) as object;
    const client = runList({}, { preloadedState });
    const tree = ({ runtime, list }: typeof server) => (
      <Provider store={runtime}>
        <Entries list={list} names={['a', skip, 'b']} />
      </Provider>
    );
    const { served, mismatches, container, unmount } = await hydrate(tree(server), tree(client));
    expect([served, mismatches]).toEqual(['success x|idle|pending…', []]);
    expect([server.reads.inputs(), client.reads.inputs()]).toEqual([['a'], ['a', 'b']]);
    expect(container.textContent).toBe('success x…|idle|pending…');
    await unmount();
  });
});

it.each([
  [(list: List) => useQueries(list, 'a' as never), 'the inputs of useQueries'],
  [(list: List) => useQueries(list, skip as never), 'the inputs of useQueries'],
  [(list: List) => useQueries(list, [new Date() as never]), 'the input of "list" to be JSON data'],
  [() => useQueries(undefined as unknown as List, []), 'a query from defineQuery in useQueries'],
])('refuses a wrong argument by name: %#', (useWrongly, message) => {
  const { runtime, list } = runList();
  const Wrong = () => (useWrongly(list), null);
  const { rerender } = setUp(runtime);
  expect(failureOf(() => rerender(<Wrong />))).toContain(message);
});
