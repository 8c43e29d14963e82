import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { composeRuntimes, defineModule, defineRequest } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { expectEpic, expectRuntime, exploreRuntime } from 'epic-runtime/testing';
import type { Action, StoreEnhancer } from 'redux';
import { map, NEVER, timer, type Observable } from 'rxjs';
import { act, answer, collect } from '../support/fixtures';
import { brief, listQuery, runList, runtimeWith, useFakeTime } from './set-up';

describe('a reset', () => {
  const pass = useFakeTime();

  it('empties the query, aborts its reads, and reloads what is still watched after a timer', () => {
    const { loaded, watch, write, send, reads, shown } = runList();
    const stays = loaded('a');
    const leaves = watch('b');
    loaded('c').stop();
    write('a+y');
    send('signedOut');
    expect(['a', 'b', 'c'].map(shown)).toEqual(['idle', 'idle', 'idle']);
    expect(reads.calls[1]!.signal.aborted).toBe(true);
    leaves.stop();
    pass(0);
    reads.answer(['new']);
    expect(reads.inputs().slice(3)).toEqual(['a']);
    expect(stays.seen.slice(2)).toEqual(['success x,y', 'idle', 'pending…', 'success new']);
  });

  it.each([
    [
      'an epic answers it with one',
      { modules: [defineModule({ name: 'auth', epic: answer('list/failure', 'signedOut') })] },
    ],
    ['it is the reset', { resetOn: ['list/failure'] }],
  ])("doesn't repeat a failed read when %s", (_, options) => {
    const { watch, reads } = runList({}, options);
    watch();
    reads.fail();
    pass(10_000);
    expect(reads.calls).toHaveLength(1);
    expect(watch().seen).toEqual(['pending…']);
  });

  it('gives up after ten in a row with no answer, and counts afresh after one', () => {
    const { watch, send, reads } = runList();
    const resets = (count: number) => {
      for (let n = 0; n < count; n++) {
        send('signedOut');
        pass(0);
      }
      return reads.calls.length;
    };
    watch();
    expect(resets(9)).toBe(10);
    reads.answer([]);
    expect(resets(20)).toBe(19);
  });

  it('lets a write that outlives it make the new entries stale, without patching them', () => {
    const { loaded, write, send, reads, writes, shown } = runList({}, {}, { keepOnReset: true });
    loaded();
    write('a+y');
    send('signedOut');
    pass(0);
    reads.answer(['new']);
    writes.answer(null);
    expect(shown()).toBe('success new…');
  });

  it('leaves no timer once the runtime is disposed', () => {
    const { runtime, loaded, send } = runList({ refetchEvery: 100 });
    loaded('a');
    send('signedOut');
    loaded('b');
    runtime.dispose();
    expect(jest.getTimerCount()).toBe(0);
  });
});

describe('loading', () => {
  const pass = useFakeTime();

  it('is for good once something has watched it', () => {
    const { runtime, list, watch, reads, shown } = runList();
    const { release } = runtime.add(list);
    watch().stop();
    release({ dropState: true });
    reads.answer(['x']);
    expect(shown()).toBe('success x');
  });

  it('keeps only stale data through a release, and goes on counting watchers', () => {
    const { runtime, list, write, reads, shown } = runList();
    const { release } = runtime.add(list);
    for (const name of ['a', 'b', 'c']) runtime.dispatch(list.watch(name));
    reads.answer(['x'], 'a');
    write('a+y');
    release();
    runtime.dispatch(list.unwatch('c'));
    runtime.add(list);
    expect(['a', 'b', 'c'].map(shown)).toEqual(['success x', 'idle', 'idle']);
    pass(0);
    expect(reads.inputs().slice(3)).toEqual(['a', 'b']);
  });

  it('keeps the data and the watchers through a hot reload, and reads with the new work', () => {
    const { runtime, loaded, watch } = runList();
    const [a, b] = [loaded('a'), watch('b')];
    const next = listQuery();
    runtime.replace(next.list);
    pass(0);
    next.reads.answer(['new a']);
    next.reads.answer(['new b']);
    expect([...new Set(a.seen.slice(1))]).toEqual(['success x', 'success x…', 'success new a']);
    expect(b.seen.at(-1)).toBe('success new b');
    expect(watch('a').seen).toEqual(['success new a']);
  });

  it('is apart in each runtime that shares the query', () => {
    const { list, reads } = listQuery();
    const [one, two] = [1, 2].map(() => collect(watchQuery(runtimeWith().runtime, list, 'a')));
    reads.answer(['x']);
    expect([one!.map(brief), two!.map(brief)]).toEqual([['pending…', 'success x'], ['pending…']]);
  });
});

describe('a preloaded slice', () => {
  function busyState() {
    const { runtime, loaded, watch, write, send, reads } = runList();
    for (let n = 0; n < 50; n++) loaded(String(n), [String(n)]).stop();
    loaded('a');
    watch('b');
    watch('c');
    reads.fail('c');
    send('changed');
    write('a+y');
    return runtime.getState() as object;
  }

  it.each([
    ['through JSON', (state: object) => JSON.parse(JSON.stringify(state)) as object],
    ['as it is', (state: object) => state],
  ])('brings stale data, and no watchers, patches or reads: %s', (_, copy) => {
    const { runtime, list, shown, watch, reads } = runList(
      {},
      { preloadedState: copy(busyState()) },
    );
    runtime.add(list);
    expect(['a', 'b', 'c', '49'].map(shown)).toEqual(['success x', 'idle', 'idle', 'success 49']);
    runtime.dispatch(list.refetch('0'));
    expect(reads.calls).toEqual([]);
    expect(watch().seen).toEqual(['success x…']);
  });

  it('reads the same before its query is loaded', () => {
    const preloadedState = JSON.parse(JSON.stringify(busyState())) as object;
    expect(['a', 'b'].map(runList({}, { preloadedState }).shown)).toEqual(['success x', 'idle']);
  });

  it('opens the shape that the first version stores', () => {
    const row = (key: string, data: string, patched: object | null) => ({
      key,
      entry: { status: 'success', data: [data] },
      hasData: true,
      patched,
    });
    const branches = [[row('"a"', 'x', null)], [row('"b"', 'patched', { data: ['y'] })]];
    const { shown } = runList(
      {},
      { preloadedState: { list: { '~query': 1, rows: { branches } } } },
    );
    expect(['a', 'b'].map(shown)).toEqual(['success x', 'success y']);
  });

  it.each([null, 5, [], { rows: 5 }, { rows: [null, { key: '{', hasData: true }] }])(
    'counts as empty if it is damaged: %j',
    (list) => {
      const { loaded } = runList({}, { preloadedState: { list } });
      expect(loaded().seen).toEqual(['pending…', 'success x']);
    },
  );

  it('has no symbol key, which a Server Component would refuse to pass on', () => {
    const { runtime, loaded } = runList();
    loaded();
    expect(Object.getOwnPropertySymbols(runtime.getState().list)).toEqual([]);
  });

  it('is plain data at every step', () => {
    const { loaded, write, writes, reports } = runList({}, { checks: { serializable: true } });
    loaded();
    write('a+y');
    writes.fail();
    expect(reports).toEqual([]);
  });
});

describe('in a composite', () => {
  it("hears the composite's actions, and shows its entries and reads there", async () => {
    const { runtime, list, append, loaded, reads, writes } = runList();
    const app = composeRuntimes({ shop: runtime, other: runtimeWith().runtime });
    const shown = () => brief(list.entry(app.getState().shop, 'a'));
    loaded();
    app.dispatch(append.request('a+y'));
    expect(shown()).toBe('success x,y');
    writes.fail();
    const idle = app.whenIdle().then(shown);
    app.dispatch(act('changed'));
    reads.answer(['x']);
    await Promise.resolve();
    reads.answer(['z']);
    expect(await idle).toBe('success z');
  });
});

describe('under DevTools', () => {
  it('replays to the same entries, and time travel causes no read', () => {
    const enhancers = [instrument() as StoreEnhancer];
    const { runtime, loaded, write, writes, reads, shown } = runList({}, { enhancers });
    const { liftedStore } = runtime as unknown as EnhancedStore<unknown, Action, unknown>;
    const { seen } = loaded();
    write('a+1');
    write('a+2');
    writes.fail('a+1');
    const last = liftedStore.getState().currentStateIndex;
    liftedStore.dispatch(ActionCreators.jumpToState(last - 2));
    liftedStore.dispatch(ActionCreators.jumpToState(0));
    liftedStore.dispatch(ActionCreators.jumpToState(last));
    expect(seen.slice(-3)).toEqual(['success x,1', 'idle', 'success x,2']);
    // Skipping an action and taking it up again has the reducers run over all that followed.
    for (let n = 0; n < 2; n++) liftedStore.dispatch(ActionCreators.toggleAction(2));
    expect([shown(), reads.calls.length]).toEqual(['success x,2', 1]);
    writes.answer(null);
    expect(shown()).toBe('success x,2…');
  });
});

describe('the testing kit', () => {
  const clock = defineQuery.withTypes<{ dependencies: { read(): Observable<string> } }>()({
    name: 'clock',
    refetchEvery: 3,
    work: (_: string, { dependencies }) => dependencies.read(),
  });
  const values = {
    w: clock.watch('a'),
    u: clock.unwatch('a'),
    r: clock.request('a'),
    s: clock.success('x', 'a'),
  };

  it('draws polls as marbles, and comes to rest after the unwatch', () => {
    expectRuntime({
      modules: [clock],
      dependencies: ({ cold }) => ({ read: () => cold('--(x|)', { x: 'x' }) }),
      actions: ['        w-------u', values],
      expectedActions: ['r-s--r-s', values],
    });
  });

  it('draws an optimistic write and the read after it, with no Promise to wait for', () => {
    const set = defineRequest({ name: 'set', work: (_: string) => timer(2).pipe(map(() => 0)) });
    const word = defineQuery({
      name: 'word',
      work: (_: string) => timer(1).pipe(map(() => 'x')),
    }).changedBy(set, (_, written) => written);
    const actions = {
      w: word.watch('a'),
      r: word.request('a'),
      s: word.success('x', 'a'),
      n: set.request('y'),
      d: set.success(0, 'y'),
    };
    expectRuntime({
      modules: [word, set],
      actions: ['         w-n', actions],
      expectedActions: [['rs--(dr)', '-----s'], actions],
    });
  });

  it("runs a query's epic alone", () => {
    expectEpic(clock, {
      dependencies: { read: () => timer(2).pipe(map(() => 'x')) },
      actions: [' -r', values],
      expected: ['---s', values],
    });
    expectEpic(clock, {
      dependencies: { read: () => NEVER },
      actions: ['-w', values],
      expected: ['-r', values],
    });
  });

  it('explores overlapping writes, and finds no wrong value', async () => {
    type Api = { dependencies: { read(): Promise<number[]>; add(n: number): Promise<void> } };
    const add = defineRequest.withTypes<Api>()({
      name: 'add',
      work: (n: number, { dependencies }) => dependencies.add(n),
    });
    const all = defineQuery
      .withTypes<Api>()({
        name: 'all',
        work: (_: undefined, { dependencies }) => dependencies.read(),
      })
      .changedBy(add, (items, n) => [...items, n]);
    let onServer: number[] = [];
    await exploreRuntime({
      modules: [add, all],
      dependencies({ reply }) {
        onServer = [];
        return {
          read: () => reply([...onServer]),
          add: async (n) => void onServer.push(await reply(n, { mayFail: new Error('down') })),
        };
      },
      actions: [all.watch(), add.request(1), all.refetch(), add.request(2)],
      always: (state) =>
        new Set(all.entry(state).data).size === (all.entry(state).data?.length ?? 0),
      atEnd: (state) => String(all.entry(state).data) === String(onServer),
      runs: 40,
      seed: 1,
    });
  });
});

it('names its epic and the cause of each read in the trace', () => {
  const { runtime, loaded, send } = runList();
  loaded();
  const trace = collect(runtime.trace$);
  send('changed');
  expect(trace[1]).toMatchObject({
    action: { type: 'list/request' },
    module: 'list',
    cause: trace[0]!.id,
  });
});
