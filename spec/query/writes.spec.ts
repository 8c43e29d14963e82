import { defineModule, defineRequest } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import type { Action, Middleware } from 'redux';
import { collect, fail, messageOf } from '../support/fixtures';
import { listQuery, manualWork, outcomeOf, runList, runtimeWith, useFakeTime } from './set-up';

const pass = useFakeTime();
const dataIn = (seen: string[]) => [
  ...new Set(seen.slice(1).map((each) => /\S+ ([^…]*)/.exec(each)![1])),
];

describe('an optimistic write', () => {
  it('shows at once, stays when it succeeds, and is followed by a read', () => {
    const { loaded, write, writes, reads } = runList();
    const { seen } = loaded();
    write('a+y');
    writes.answer(null);
    reads.answer(['x', 'Y']);
    expect(seen.slice(2)).toEqual(['success x,y', 'success x,y…', 'success x,Y']);
  });

  it('is taken back from among the others when it fails or is aborted', () => {
    const { runtime, append, loaded, write, writes, reads } = runList();
    const { seen } = loaded();
    for (const item of ['1', '2', '3']) write(`a+${item}`);
    writes.answer(null, 'a+2');
    writes.fail('a+1');
    expect(reads.calls).toHaveLength(1);
    runtime.dispatch(append.cancel());
    expect(seen.slice(4)).toEqual([
      'success x,1,2,3',
      'success x,2,3',
      'success x,2',
      'success x,2…',
    ]);
  });

  it.each([
    [0, 1],
    [1, 0],
  ])('leaves a heart off that was toggled twice in vain, failing %i and then %i', (...order) => {
    const { work, calls } = manualWork<boolean, null>();
    const heart = defineRequest({ name: 'heart', work });
    const read = manualWork<undefined, boolean>();
    const liked = defineQuery({ name: 'liked', work: read.work }).changedBy(heart, (_, on) => on);
    const { runtime } = runtimeWith({ modules: [heart] });
    const entries = collect(watchQuery(runtime, liked));
    read.answer(false);
    for (const on of [true, false]) runtime.dispatch(heart.request(on));
    for (const index of order) calls[index]!.reply.error(new Error('down'));
    expect(entries.at(-1)).toMatchObject({ data: false, isFetching: true });
  });

  it('never goes back when a save lands during the refetch that the last save caused', () => {
    const { loaded, write, writes, reads } = runList();
    const { seen } = loaded();
    write('a+1');
    writes.answer(null);
    write('a+2');
    writes.answer(null);
    reads.answer(['x', '1']);
    reads.answer(['x', '1', '2']);
    expect(dataIn(seen)).toEqual(['x', 'x,1', 'x,1,2']);
    expect(seen.slice(4).every((each) => each.includes('x,1,2'))).toBe(true);
    expect(seen.at(-1)).toBe('success x,1,2');
  });

  it('never goes back when a poll that began before an edit answers after it', () => {
    const { loaded, write, writes, reads } = runList({ refetchEvery: 100 });
    const { seen } = loaded();
    pass(100);
    write('a+y');
    writes.answer(null);
    reads.answer(['x']);
    expect(seen.slice(3)).toEqual(['success x,y…', 'success x,y', 'success x,y…']);
  });

  it('holds back reads, polls and puts, and ignores a read that was asked for', async () => {
    const { runtime, list, loaded, watch, write, send, writes, reads, shown } = runList({
      refetchEvery: 100,
      staleAfter: 0,
    });
    loaded();
    write('a+y');
    watch();
    send('changed');
    pass(1000);
    runtime.dispatch(list.put(['x', 'y'], 'a'));
    expect(reads.calls).toHaveLength(1);
    const asked = runtime.request(list, 'a');
    reads.answer(['x', 'y']);
    expect([await asked, shown()]).toEqual([['x', 'y'], 'success x,y']);
    writes.fail();
    expect(shown()).toBe('success x…');
  });

  it('starts no read between two writes that are sent back to back', () => {
    const { runtime, append, loaded, write, writes, reads } = runList();
    loaded();
    const sending = runtime.action$.subscribe(({ type }) => {
      if (type !== append.success(null, '').type) return;
      sending.unsubscribe();
      write('a+2');
    });
    write('a+1');
    writes.answer(null);
    expect(reads.calls).toHaveLength(1);
    writes.answer(null);
    expect(reads.calls).toHaveLength(2);
  });

  it('concerns the entries that pass the test, watched or not', () => {
    const { loaded, watch, write, writes, shown } = runList();
    loaded('a').stop();
    loaded('b');
    write('a+y');
    writes.answer(null);
    expect([shown('a'), shown('b')]).toEqual(['success x,y', 'success x']);
    expect(watch('a').seen).toEqual(['success x,y…']);
  });

  it('shows a first answer unpatched, and reads again when it ends', () => {
    const { watch, write, writes, reads } = runList();
    const { seen } = watch();
    write('a+y');
    reads.answer(['x', 'y']);
    writes.answer(null);
    expect(seen).toEqual(['pending…', 'success x,y', 'success x,y…']);
  });

  it('makes entries stale in a query that was loaded in mid-write', () => {
    const { loaded, write, writes, shown } = runList();
    write('a+y');
    loaded();
    writes.fail();
    expect(shown()).toBe('success x…');
  });

  it('is known by its job, though middleware copies its actions', () => {
    const { work, calls } = manualWork<{ item: string }, null>();
    const add = defineRequest({ name: 'add', work });
    const query = defineQuery({ name: 'query', work: () => '' }).changedBy(
      add,
      (text, { item }) => text + item,
    );
    const copying: Middleware = () => (next) => (action) => next(structuredClone(action) as Action);
    const shownAfterLastFails = (middleware: Middleware[]) => {
      const { runtime } = runtimeWith({ modules: [add], middleware });
      const entries = collect(watchQuery(runtime, query));
      for (const item of 'aba') runtime.dispatch(add.request({ item }));
      calls.at(-1)!.reply.error(new Error('down'));
      return entries.at(-1)!.data;
    };
    expect([shownAfterLastFails([]), shownAfterLastFails([copying])]).toEqual(['ab', 'ab']);
  });

  it('keeps its input out of the state, and leaves it unfrozen', () => {
    const upload = defineRequest({ name: 'upload', work: manualWork<object, null>().work });
    const query = defineQuery({ name: 'query', work: () => 0 }).changedBy(upload, (n) => n + 1);
    const { runtime } = runtimeWith({ modules: [upload] });
    watchQuery(runtime, query).subscribe();
    const input = { password: 'secret' };
    runtime.dispatch(upload.request(input));
    expect(query.entry(runtime.getState()).data).toBe(1);
    expect(JSON.stringify(runtime.getState())).not.toContain('secret');
    expect(Object.isFrozen(input)).toBe(false);
  });

  it('applies every rule that names its request, and takes them all back', () => {
    const { list, append, reads, writes } = listQuery();
    const twice = list.changedBy(append, (items) => [...items, '!']);
    const { runtime } = runtimeWith({ modules: [append] });
    const entries = collect(watchQuery(runtime, twice, 'a'));
    reads.answer([]);
    runtime.dispatch(append.request('a+y'));
    writes.fail();
    expect(entries.map(({ data }) => data?.join())).toEqual([undefined, '', 'y,!', '', '']);
  });

  it('replaces the patch of a write that it supersedes', () => {
    const { loaded, write, shown } = runList({}, {}, { concurrency: 'switch' });
    loaded();
    write('a+1');
    write('a+2');
    expect(shown()).toBe('success x,2');
  });

  it('takes the right patch back among equal inputs', () => {
    const { work, calls } = manualWork<boolean, null>();
    const mark = defineRequest({ name: 'mark', work });
    const done = defineQuery({ name: 'done', work: () => false }).changedBy(mark, (_, on) => on);
    const { runtime } = runtimeWith({ modules: [mark] });
    const entries = collect(watchQuery(runtime, done));
    for (const on of [true, false, true]) runtime.dispatch(mark.request(on));
    calls[2]!.reply.error(new Error('down'));
    expect(entries.at(-1)!.data).toBe(false);
  });

  it('is ended by its input where middleware has delayed the ending', () => {
    const delaying: Middleware = () => (next) => (action) =>
      (action as Action).type === 'append/failure' ? setTimeout(next, 5, action) : next(action);
    const { loaded, write, writes, shown } = runList({}, { middleware: [delaying] });
    loaded();
    write('a+1');
    write('a+2');
    writes.fail('a+2');
    pass(5);
    expect(shown()).toBe('success x,1');
  });

  it("means nothing by an app's own action of the outbox's type", () => {
    const { loaded, send, shown, reports } = runList();
    loaded();
    send('outbox/resumed');
    expect([shown(), reports]).toEqual(['success x', []]);
  });
});

describe('a write that goes wrong', () => {
  function withPatch(patch: (items: string[], written: string) => string[]) {
    const writes = manualWork<string, null>();
    const write = defineRequest({ name: 'write', work: writes.work });
    const query = defineQuery({ name: 'query', work: (): string[] => [] }).changedBy(write, patch);
    const { runtime, reports } = runtimeWith({ modules: [write] });
    return { runtime, reports, write, writes, entries: collect(watchQuery(runtime, query)) };
  }

  it.each([
    ['throws', () => fail('oops'), 'oops'],
    ['returns nothing', () => undefined as never, 'the patch for "write" to return the changed'],
    ['mutates', (items: string[]) => (items.push('x'), items), 'mutated its state'],
  ])('fails, and does no work, if its patch %s', async (_, patch, message) => {
    const { runtime, write, writes, entries } = withPatch(patch);
    await expect(runtime.request(write, 'x')).rejects.toThrow(message);
    expect([writes.calls.length, entries.length]).toEqual([0, 1]);
  });

  it("reports and leaves out a patch that can't do without one that failed", () => {
    const { runtime, reports, write, writes, entries } = withPatch((items, written) =>
      written === 'edit' ? [items[0]!.toUpperCase()] : [...items, written],
    );
    for (const written of ['a', 'edit', 'b']) runtime.dispatch(write.request(written));
    writes.fail('a');
    expect(entries.slice(-2).map(({ data }) => data)).toEqual([['A', 'b'], ['b']]);
    expect(reports).toMatchObject([{ phase: 'reducer', module: 'query' }]);
  });

  it("leaves no patch when its request isn't loaded", async () => {
    const { list, append, reads } = listQuery();
    const { runtime } = runtimeWith();
    const entries = collect(watchQuery(runtime, list, 'a'));
    reads.answer(['x']);
    for (const written of ['a+1', 'a+2']) runtime.dispatch(append.request(written));
    await jest.advanceTimersByTimeAsync(0);
    expect(entries.at(-1)).toMatchObject({ data: ['x'], isFetching: true });
  });

  it('leaves no patch and no read hanging when another reducer throws at the endings', async () => {
    const reducer = (state = 0, { type }: Action) =>
      type.endsWith('/failure') ? fail('no') : state;
    const { loaded, write, writes, reads, shown, reports } = runList(
      {},
      { modules: [defineModule({ name: 'broken', reducer })] },
    );
    loaded();
    write('a+y');
    writes.fail();
    await jest.advanceTimersByTimeAsync(0);
    expect(shown()).toBe('success x…');
    reads.fail();
    expect([shown(), reports.map(messageOf)]).toEqual(['failure x', ['no', 'no']]);
  });
});

describe('a read that is asked for after its entry went stale', () => {
  function staleInMidRead() {
    const app = runList();
    app.watch();
    app.send('changed');
    return app;
  }

  it('waits for the older read, and is shared by those who ask meanwhile', async () => {
    const { runtime, list, reads, send, shown } = staleInMidRead();
    const first = runtime.request(list, 'a');
    send('changed');
    const second = runtime.request(list, 'a');
    expect(reads.calls).toHaveLength(1);
    reads.answer(['old']);
    expect(shown()).toBe('success old…');
    reads.answer(['new']);
    expect([await first, await second, shown()]).toEqual([['new'], ['new'], 'success new']);
    expect(reads.calls).toHaveLength(2);
  });

  it('leaves the older read alone when its caller gives up', async () => {
    const { runtime, list, reads, shown } = staleInMidRead();
    const controller = new AbortController();
    const asked = outcomeOf(runtime.request(list, 'a', { signal: controller.signal }));
    controller.abort();
    expect([await asked, shown()]).toEqual(['AbortError', 'pending…']);
    reads.answer(['old']);
    reads.answer(['new']);
    expect(shown()).toBe('success new');
  });

  it('is cancelled together with the older one', async () => {
    const { runtime, list, reads, shown } = staleInMidRead();
    const asked = outcomeOf(runtime.request(list, 'a'));
    runtime.dispatch(list.cancel('a'));
    expect([await asked, shown(), reads.calls.length]).toEqual(['AbortError', 'idle', 1]);
  });
});

it("has a query's reducer alone show a write, and take it back", () => {
  const { list, append } = listQuery();
  const reducer = list.reducer as (slice: unknown, action: Action) => unknown;
  const shownAfter = (...actions: Action[]) =>
    list.entry({ list: actions.reduce(reducer, undefined) }, 'a').data;
  const begun = [list.put(['x'], 'a'), append.request('a+1'), append.request('a+2')];
  expect(shownAfter(...begun)).toEqual(['x', '1', '2']);
  expect(shownAfter(...begun, append.aborted('a+1'))).toEqual(['x', '2']);
});
