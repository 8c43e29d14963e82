/** @jest-environment jsdom */
import { ofType, type Module } from 'epic-runtime';
import { defineQuery, type QueryEntry } from 'epic-runtime/query';
import { skip, useQuery, useSuspenseQuery } from 'epic-runtime/react';
import { useLayoutEffect } from 'react';
import { Provider } from 'react-redux';
import type { Action } from 'redux';
import { map, type Observable } from 'rxjs';
import { expectNoWarnings, failureOf, hydrate, setUp, settle } from '../react/set-up';
import { Boundary } from './boundary';
import { brief, listQuery, runList } from './set-up';

type List = ReturnType<typeof listQuery>['list'];
type Props = { list: List; name?: string | typeof skip };

let renders: string[];
beforeEach(() => void (renders = []));

function Entry({
  list,
  name = 'a',
  ...options
}: Props & { select?: (items: string[]) => unknown; keepPrevious?: boolean }) {
  const text = brief(useQuery(list, name, options) as QueryEntry);
  renders.push(text);
  return <p>{text}</p>;
}

function page(options?: Parameters<typeof runList>[0], strict = true, modules: Module[] = []) {
  const app = runList(options, { modules });
  const view = setUp(app.runtime, { strict });
  return {
    ...app,
    ...view,
    text: () => view.container.textContent,
    answer: (items: string[], name?: string) => settle(() => app.reads.answer(items, name)),
  };
}

const tick = (ms = 0) => settle(() => new Promise((resolve) => setTimeout(resolve, ms)));

describe('useQuery', () => {
  expectNoWarnings();

  it('is pending from the first render, reads once under StrictMode, and unwatches', async () => {
    const { list, show, answer, reads, send, text } = page();
    await show([<Entry key={1} list={list} />, <Entry key={2} list={list} />]);
    expect(new Set(renders)).toEqual(new Set(['pending…']));
    await answer(['x']);
    expect(text()).toBe('success xsuccess x');
    await show(null);
    send('changed');
    expect(reads.calls).toHaveLength(1);
  });

  it("renders only the changed entry's components, once for each change", async () => {
    const { runtime, list, show, answer } = page({}, false);
    const names = Array.from({ length: 40 }, (_, n) => String(n));
    await show(names.map((name) => <Entry key={name} list={list} name={name} />));
    expect(renders.splice(0)).toHaveLength(40);
    await answer(['x'], '7');
    await settle(() => runtime.dispatch(list.put(['y'], '7')));
    await settle(() => runtime.dispatch(list.put(['y'], '7')));
    expect(renders).toEqual(['success x', 'success y']);
  });

  it('is idle with skip, and never shows the data of another input', async () => {
    const { list, show, answer, reads } = page({}, false);
    await show(<Entry list={list} name={skip} />);
    await show(<Entry list={list} name="a" />);
    await answer(['x']);
    await show(<Entry list={list} name="b" />);
    await show(<Entry list={list} name={skip} />);
    expect(renders).toEqual(['idle', 'pending…', 'success x', 'pending…', 'idle']);
    expect(reads.inputs()).toEqual(['a', 'b']);
  });

  it('takes an input that is a new object in each render', async () => {
    const work = jest.fn(({ page }: { page: number }) => page);
    const query = defineQuery({ name: 'query', work, staleAfter: 0 });
    const Page = () => <p>{useQuery(query, { page: 1 }).data}</p>;
    const { show, text } = page({}, false);
    await show(<Page />);
    await show(<Page />);
    expect([text(), work.mock.calls.length]).toEqual(['1', 1]);
  });

  it('renders only when the selection differs, even if select builds a new object', async () => {
    const { runtime, list, show, answer } = page({}, false);
    await show(<Entry list={list} select={(items) => [items.length]} />);
    await answer(['x']);
    for (const items of [['y'], ['y', 'z']])
      await settle(() => runtime.dispatch(list.put(items, 'a')));
    await show(<Entry list={list} select={(items) => items[0]} />);
    expect(renders).toEqual(['pending…', 'success 1', 'success 2', 'success y']);
  });

  it('keeps the last data while new inputs are pending, however short keepFor is', async () => {
    const { list, show, answer, text } = page({ keepFor: 0 });
    await show(<Entry list={list} name="a" keepPrevious />);
    await answer(['x']);
    renders = [];
    await show(<Entry list={list} name="b" keepPrevious />);
    await show(<Entry list={list} name="c" keepPrevious />);
    expect(new Set(renders)).toEqual(new Set(['pending x…']));
    await answer(['z'], 'c');
    expect(text()).toBe('success z');
  });

  it("never keeps the last user's data through a reset", async () => {
    const { list, show, answer, send, text } = page();
    await show(<Entry list={list} name="a" keepPrevious />);
    await answer(['secret']);
    await show(<Entry list={list} name="b" keepPrevious />);
    renders = [];
    await settle(() => send('signedOut'));
    await tick(5);
    expect([text(), renders.join().includes('secret')]).toEqual(['pending…', false]);
  });

  it('flashes neither an old failure nor expired data as it mounts', async () => {
    const { list, show, loaded, watch, reads } = page({ keepFor: 0 });
    const [expired, failed] = [loaded('a'), watch('b')];
    reads.fail();
    expired.stop();
    await show([<Entry key="a" list={list} />, <Entry key="b" list={list} name="b" />]);
    expect(new Set(renders)).toEqual(new Set(['pending…']));
    await settle(failed.stop);
  });

  it('shows a failure, a cancel and an optimistic write', async () => {
    const { runtime, list, show, answer, reads, send, write, writes } = page({}, false);
    await show(<Entry list={list} />);
    await settle(() => runtime.dispatch(list.cancel()));
    await settle(() => send('changed'));
    await settle(() => reads.fail());
    await settle(() => send('changed'));
    await answer(['x']);
    await settle(() => write('a+y'));
    await settle(() => writes.fail());
    expect(renders.join(' → ')).toBe(
      'pending… → idle → pending… → failure → pending… → success x → success x,y → success x…',
    );
  });

  it('takes a new version of its query, as after Fast Refresh, and keeps the data', async () => {
    const { list, show, answer, text } = page();
    await show(<Entry list={list} />);
    await answer(['x']);
    const next = listQuery();
    await show(<Entry list={next.list} />);
    expect(text()).toBe('success x…');
    await settle(() => next.reads.answer(['y']));
    expect(text()).toBe('success y');
  });

  it('takes a new version too that came while no component was mounted', async () => {
    const { list, show, text } = page();
    await show(<Entry list={list} />);
    await show(null);
    const next = listQuery();
    await show(<Entry list={next.list} />);
    await settle(() => next.reads.answer(['y']));
    expect(text()).toBe('success y');
  });

  it('is loaded in time for what a child dispatches as it mounts', async () => {
    const { runtime, list, show, reads, text } = page();
    function Seed() {
      useLayoutEffect(() => void runtime.dispatch(list.put(['seed'], 'a')), []);
      return null;
    }
    await show([<Seed key={1} />, <Entry key={2} list={list} />]);
    expect([text(), reads.calls]).toEqual(['success seed', []]);
  });

  it('unmounts safely after dispose', async () => {
    const { runtime, list, show, text } = page();
    await show(<Entry list={list} />);
    await settle(runtime.dispose);
    await show(null);
    expect(text()).toBe('');
  });

  it("renders a server's data, and hydrates it with no mismatch", async () => {
    const server = runList();
    server.loaded('a');
    server.watch('failed');
    server.reads.fail();
    server.send('changed');
    const preloadedState = JSON.parse(JSON.stringify(server.runtime.getState())) as object;
    const client = runList({}, { preloadedState });
    const tree = ({ runtime, list }: typeof server) => (
      <Provider store={runtime}>
        {['a', 'failed', 'other'].map((name) => (
          <Entry key={name} list={list} name={name} />
        ))}
      </Provider>
    );
    const { served, mismatches, container, unmount } = await hydrate(tree(server), tree(client));
    expect([served, mismatches]).toEqual(['success xpending…pending…', []]);
    expect(server.reads.inputs()).not.toContain('other');
    expect(container.textContent).toBe('success x…pending…pending…');
    await unmount();
  });
});

it.each([
  [(list: List) => useQuery(list, new Date() as never), 'the input of "list" to be JSON data'],
  [
    (list: List) => useQuery(list, 'a', { skip: true } as never),
    'options of useQuery, but got "skip"',
  ],
  [
    (list: List) => useQuery(list, 'a', { select: 1 } as never),
    'select of useQuery to be a function',
  ],
  [() => useQuery(undefined as unknown as List, 'a'), 'a query from defineQuery in useQuery'],
  [(list: List) => useSuspenseQuery(list, skip as never), 'an input in useSuspenseQuery'],
])('refuses a wrong argument by name: %#', (useWrongly, message) => {
  const { list, rerender } = page();
  const Wrong = () => (useWrongly(list), null);
  expect(failureOf(() => rerender(<Wrong />))).toContain(message);
});

describe('useSuspenseQuery', () => {
  const Items = ({ list, name = 'a' }: Props) => useSuspenseQuery(list, name as string).join();
  const suspending = (list: List, key = 0) => (
    <Boundary key={key}>
      <Items list={list} />
    </Boundary>
  );
  const quietly = () => jest.spyOn(console, 'error').mockImplementation(() => undefined);
  afterEach(() => jest.restoreAllMocks());

  it('suspends for the first read alone, and then watches', async () => {
    const printed = quietly();
    const { list, show, answer, reads, send, text } = page();
    await show(suspending(list));
    expect(text()).toBe('wait');
    await answer(['x']);
    await settle(() => send('changed'));
    await settle(() => reads.fail());
    expect([text(), reads.calls.length, printed.mock.calls]).toEqual(['x', 2, []]);
  });

  it("throws the entry's error after one read, and reads again when the boundary retries", async () => {
    quietly();
    const { list, show, answer, reads, text } = page();
    await show(suspending(list));
    await settle(() => reads.fail());
    await tick(5);
    expect([text(), reads.calls.length]).toEqual(['caught down', 1]);
    await show(suspending(list, 1));
    await answer(['x']);
    expect(text()).toBe('x');
  });

  it('reads again after a reset, before it has mounted and afterwards', async () => {
    const { list, show, answer, send, text } = page();
    await show(suspending(list));
    await settle(() => send('signedOut'));
    await answer(['x']);
    expect(text()).toBe('x');
    await settle(() => send('signedOut'));
    expect(text()).toBe('wait');
    await answer(['y']);
    expect(text()).toBe('y');
  });

  it.each(['list/cancel', 'dispose'])('throws an AbortError on %s', async (type) => {
    quietly();
    const { runtime, list, show, send, text } = page();
    await show(suspending(list));
    await settle(() => (type === 'dispose' ? runtime.dispose() : send(type)));
    expect(text()).toBe('caught Loading "list" was aborted.');
  });

  it('shows a put that comes while its first read hangs', async () => {
    const { runtime, list, show, text } = page();
    await show(suspending(list));
    await settle(() => runtime.dispatch(list.put(['pushed'], 'a')));
    expect(text()).toBe('pushed');
  });

  it('makes one read for a mount though the answer is stale at once, and one for the next', async () => {
    const { list, show, answer, reads } = page({ staleAfter: 0 });
    await show(suspending(list));
    await answer(['x']);
    expect(reads.calls).toHaveLength(1);
    await show(suspending(list, 1));
    expect(reads.calls).toHaveLength(2);
  });

  it('reads an entry that was invalidated during that read once more', async () => {
    const { list, show, answer, send, text } = page();
    await show(suspending(list));
    await settle(() => send('changed'));
    await answer(['old']);
    await answer(['new']);
    expect(text()).toBe('new');
  });

  it('gives up on a read whose answer resets the runtime', async () => {
    quietly();
    const work = jest.fn(() => Promise.resolve('x'));
    const query = defineQuery({ name: 'query', work });
    const Page = () => useSuspenseQuery(query);
    const epic = (action$: Observable<Action>) =>
      action$.pipe(
        ofType(query.success),
        map(() => ({ type: 'signedOut' })),
      );
    const { show, text } = page({}, false, [{ name: 'signOut', epic }]);
    await show(
      <Boundary>
        <Page />
      </Boundary>,
    );
    expect([text(), work.mock.calls.length]).toEqual([expect.stringContaining('caught'), 10]);
  });

  it('keeps the first of its entries while slow reads bring the others', async () => {
    const { list, show, answer, reads, text } = page({ keepFor: 0 }, false);
    const All = () =>
      [
        useSuspenseQuery(list, 'a'),
        useSuspenseQuery(list, 'b'),
        useSuspenseQuery(list, 'c'),
      ].join();
    await show(
      <Boundary>
        <All />
      </Boundary>,
    );
    for (const name of ['a', 'b', 'c']) {
      jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 20_000);
      await answer([name]);
    }
    expect([text(), reads.inputs()]).toEqual(['a,b,c', ['a', 'b', 'c']]);
  });

  it('comes to rest when a reset makes three boundaries suspend', async () => {
    function Counted({ list }: Props) {
      if (renders.push('') > 100) throw new Error('for ever');
      return useSuspenseQuery(list, 'a');
    }
    const { list, show, answer, send, text } = page({}, false);
    await show(
      [1, 2, 3].map((key) => (
        <Boundary key={key}>
          <Counted list={list} />
        </Boundary>
      )),
    );
    await answer(['x']);
    await settle(() => send('signedOut'));
    expect(text()).toBe('waitwaitwait');
  });

  it('gets two entries on show with a keepFor of 0', async () => {
    const query = defineQuery({
      name: 'query',
      work: (n: number) => Promise.resolve(n),
      keepFor: 0,
    });
    const Both = () => useSuspenseQuery(query, 1) + useSuspenseQuery(query, 2);
    const { show, text } = page({}, false);
    await show(
      <Boundary>
        <Both />
      </Boundary>,
    );
    expect(text()).toBe('3');
  });
});
