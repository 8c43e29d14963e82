import { isFailure } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { filter, take } from 'rxjs';
import { collect, fail, messageOf } from '../support/fixtures';
import { DOWN, manualWork, outcomeOf, runList, runtimeWith, useFakeTime } from './set-up';

const pass = useFakeTime();

describe('an entry', () => {
  it('is idle, then pending, then has the data, and is exactly four fields', () => {
    const { runtime, list, reads, types } = runList();
    const idle = { status: 'idle', data: undefined, error: null, isFetching: false };
    expect(list.entry(runtime.getState(), 'a')).toStrictEqual(idle);
    const entries = collect(watchQuery(runtime, list, 'a'));
    reads.answer(['x']);
    expect(entries).toStrictEqual([
      { ...idle, status: 'pending', isFetching: true },
      { ...idle, status: 'success', data: ['x'] },
    ]);
    expect(types).toEqual(['list/watch', 'list/request', 'list/success']);
  });

  it('keeps its data through a failed refetch, and its error until the next answer', () => {
    const { runtime, list, reads, loaded, send } = runList();
    const { seen } = loaded();
    send('changed');
    reads.fail();
    expect(list.entry(runtime.getState(), 'a').error).toEqual(DOWN);
    send('changed');
    reads.answer(['y']);
    expect(seen.slice(2)).toEqual(['success x…', 'failure x', 'failure x…', 'success y']);
  });

  it('keeps the identity of the parts of an answer that equal the old', () => {
    const { work, answer } = manualWork<undefined, { a: number[]; b: { n: number }[] }>();
    const query = defineQuery({ name: 'query', work });
    const { runtime } = runtimeWith();
    const entries = collect(watchQuery(runtime, query));
    const [first, same, other] = [1, 1, 2].map((n) => {
      runtime.dispatch(query.refetch());
      answer({ a: [1], b: [{ n: 0 }, { n }] });
      return entries.at(-1)!.data!;
    });
    expect(same).toBe(first);
    expect(other).toEqual({ a: [1], b: [{ n: 0 }, { n: 2 }] });
    expect(other!.a).toBe(first!.a);
    expect(other!.b[0]).toBe(first!.b[0]);
  });

  it.each([undefined, null, 0, new Map([[1, 2]])])('can hold %p as its data', (data) => {
    const query = defineQuery({ name: 'query', work: () => data });
    const { runtime } = runtimeWith();
    const entries = collect(watchQuery(runtime, query));
    runtime.dispatch(query.refetch());
    expect(entries.map(({ status }) => status)).toEqual(['success', 'success', 'success']);
    expect(entries.at(-1)!.data).toBe(data);
  });

  it('takes data with cycles, or with a key named __proto__', () => {
    let n = 0;
    const work = () => {
      const data = JSON.parse(`{"__proto__":{"same":[1],"n":${++n}}}`) as Record<string, unknown>;
      return Object.assign(data, { self: data });
    };
    const query = defineQuery({ name: 'query', work });
    const { runtime } = runtimeWith();
    const entries = collect(watchQuery(runtime, query));
    runtime.dispatch(query.refetch());
    const { data } = entries.at(-1)!;
    expect(Object.entries(data!)[0]).toEqual(['__proto__', { same: [1], n: 2 }]);
    expect(Object.getPrototypeOf(data)).toBe(Object.prototype);
  });

  it('is shared by equal inputs, whatever their key order, and by no others', () => {
    const { work, inputs } = manualWork<unknown, null>();
    const query = defineQuery({ name: 'query', work });
    const { runtime } = runtimeWith();
    const distinct = [{ a: 1, b: { c: 2, d: 3 } }, 1, '1', null, undefined, '', '__proto__', [1]];
    for (const input of [...distinct, { b: { d: 3, c: 2 }, e: undefined, a: 1 }, [1]]) {
      watchQuery(runtime, query, input).subscribe();
    }
    expect(inputs()).toEqual(distinct);
  });

  it('is unaffected by a later change to the input object, which stays unfrozen', () => {
    const { work, inputs, answer } = manualWork<{ page: number }, null>();
    const query = defineQuery({ name: 'query', work });
    const { runtime } = runtimeWith();
    const input = { page: 1 };
    const entries = collect(watchQuery(runtime, query, input));
    input.page = 2;
    runtime.dispatch(query.request(input));
    input.page = 3;
    answer(null);
    answer(null);
    expect([inputs(), entries.at(-1)!.status]).toEqual([[{ page: 1 }, { page: 2 }], 'success']);
    expect(query.entry(runtime.getState(), { page: 2 }).status).toBe('success');
  });

  it('wakes only its own watchers, among hundreds', () => {
    const { runtime, list, loaded } = runList();
    const watchers = Array.from({ length: 300 }, (_, n) => loaded(String(n), [String(n)]));
    runtime.dispatch(list.put(['new'], '150'));
    expect(watchers.map(({ seen }) => seen.slice(1).join())).toEqual(
      watchers.map((_, n) => (n === 150 ? 'success 150,success new' : `success ${n}`)),
    );
  });
});

describe('staleness', () => {
  it('has a new watch read only after a minute, and age alone reads nothing', () => {
    const { loaded, watch, reads } = runList();
    loaded();
    pass(59_999);
    expect(watch().seen).toEqual(['success x']);
    pass(1);
    expect(reads.calls).toHaveLength(1);
    expect(watch().seen).toEqual(['success x…']);
  });

  it('has a new watch read a failed entry, and nothing else retries it', () => {
    const { watch, reads } = runList({ staleAfter: Infinity });
    const { seen } = watch();
    reads.fail();
    pass(3_600_000);
    watch();
    expect(seen).toEqual(['pending…', 'failure', 'pending…']);
  });

  it('reads a watched entry at once on refetch, and an unwatched one at its next watch', () => {
    const { runtime, list, loaded, watch, reads } = runList();
    loaded('a');
    loaded('b').stop();
    loaded('c');
    runtime.dispatch(list.refetch('c'));
    runtime.dispatch(list.refetch('unknown'));
    expect(reads.inputs().slice(3)).toEqual(['c']);
    runtime.dispatch(list.refetch());
    watch('b');
    expect(reads.inputs().slice(3)).toEqual(['c', 'a', 'b']);
  });

  it('asks the test of staleOn for each entry, and reports one that throws', () => {
    const { work, inputs, answer } = manualWork<string, null>();
    const query = defineQuery({ name: 'query', work })
      .staleOn(['one', 'two'], ({ type }, input) => type === input)
      .staleOn('broken', (_, input) => input === 'one' && fail('oops'));
    const { runtime, reports } = runtimeWith();
    for (const input of ['one', 'two']) {
      watchQuery(runtime, query, input).subscribe();
      answer(null);
    }
    runtime.dispatch({ type: 'two' });
    runtime.dispatch({ type: 'broken' });
    expect(inputs().slice(2)).toEqual(['two', 'one']);
    expect(reports.map(messageOf)).toEqual(['oops']);
  });

  it('lets a read land that went stale on its way, and then reads once more', () => {
    const { watch, send, reads } = runList();
    const { seen } = watch();
    for (const item of ['x', 'y']) {
      send('changed');
      send('changed');
      reads.answer([item]);
    }
    reads.answer(['z']);
    expect(reads.calls).toHaveLength(3);
    expect(seen.filter((each) => !each.endsWith('…'))).toEqual([
      'success x',
      'success y',
      'success z',
    ]);
  });

  it('aborts nothing on an unwatch, and keeps the answer for the next watcher', () => {
    const { watch, reads } = runList();
    watch().stop();
    reads.answer(['x']);
    expect(watch().seen).toEqual(['success x']);
  });
});

describe('put, cancel and request', () => {
  it('takes a put as a fresh answer, which beats a read in flight, be it a failure', () => {
    const { runtime, list, watch, reads, shown } = runList();
    for (const name of ['a', 'b']) {
      watch(name);
      runtime.dispatch(list.put(['put'], name));
    }
    reads.answer(['old'], 'a');
    reads.fail('b');
    runtime.dispatch(list.put(['put'], 'c'));
    for (const name of ['a', 'b', 'c']) watch(name);
    expect(['a', 'b', 'c'].map(shown)).toEqual(Array(3).fill('success put'));
  });

  it('leaves a cancelled read cancelled, though another was due', () => {
    const { runtime, list, watch, send, reads, shown } = runList();
    watch('a');
    watch('b');
    send('changed');
    runtime.dispatch(list.cancel('a'));
    expect([shown('a'), shown('b')]).toEqual(['idle', 'pending…']);
    runtime.dispatch(list.cancel());
    pass(1000);
    expect(reads.calls.map(({ signal }) => signal.aborted)).toEqual([true, true]);
    expect(watch('a').seen).toEqual(['pending…']);
  });

  it('reads for runtime.request though the entry is fresh, one read at a time', async () => {
    const { runtime, list, loaded, reads, shown } = runList();
    loaded();
    const both = [runtime.request(list, 'a'), runtime.request(list, 'a')];
    reads.answer(['y']);
    expect(await Promise.all(both)).toEqual([['y'], ['y']]);
    expect([reads.calls.length, shown()]).toEqual([2, 'success y']);
  });

  it('reads again for the watchers when the caller who began a read aborts it', async () => {
    const { runtime, list, watch, reads, shown } = runList();
    runtime.add(list);
    const controller = new AbortController();
    const result = runtime.request(list, 'a', { signal: controller.signal });
    watch();
    controller.abort();
    reads.answer(['x']);
    expect([await outcomeOf(result), shown()]).toEqual(['AbortError', 'success x']);
  });

  it("takes a request's options, from defaults too, and isFailure knows its failure", () => {
    const { work, calls } = manualWork<string, null>();
    const onFailure = jest.fn();
    const query = defineQuery.withDefaults({
      mapError: (error) => (error as Error).name,
      onFailure,
      timeout: 5,
    })({ name: 'query', work, timeout: 100, retry: 1 });
    const { runtime } = runtimeWith();
    const failures = collect(runtime.action$.pipe(filter(isFailure)));
    watchQuery(runtime, query, 'a').subscribe();
    pass(199);
    expect(failures).toEqual([]);
    pass(1);
    expect([calls.length, failures]).toEqual([2, [query.failure('TimeoutError', 'a')]]);
    expect(onFailure.mock.calls).toEqual([[expect.any(Error), { name: 'query', input: 'a' }]]);
  });
});

describe('polling', () => {
  it('counts from the last ending, be it a failure, and stops with the last watcher', () => {
    const { watch, reads } = runList({ refetchEvery: 1000 });
    const { stop } = watch();
    pass(5000);
    reads.fail();
    pass(999);
    expect(reads.calls).toHaveLength(1);
    pass(1);
    reads.answer(['x']);
    stop();
    expect([reads.calls.length, jest.getTimerCount()]).toEqual([2, 0]);
  });

  it('goes on from the last ending for a new watcher of a fresh entry', () => {
    const { loaded, watch, reads } = runList({ refetchEvery: 1000 });
    loaded().stop();
    pass(600);
    watch();
    pass(399);
    expect(reads.calls).toHaveLength(1);
    pass(1);
    expect(reads.calls).toHaveLength(2);
  });
});

describe('a refetchEvery function', () => {
  function poll(refetchEvery: (data: number | undefined, input: string) => number) {
    const reads = manualWork<string, number>();
    const job = defineQuery({ name: 'job', work: reads.work, refetchEvery }).updatedBy(
      'resumed',
      () => 50,
    );
    const { runtime, reports } = runtimeWith();
    watchQuery(runtime, job, 'a').subscribe();
    return { runtime, reports, reads };
  }

  it('sets each wait from the data and the input, also when an update changes the data', () => {
    const every = jest.fn((done: number | undefined) => (done === 100 ? Infinity : 10));
    const { runtime, reads } = poll(every);
    reads.fail();
    pass(10);
    reads.answer(100);
    pass(1000);
    expect([reads.calls.length, every.mock.calls]).toEqual([
      2,
      [
        [undefined, 'a'],
        [100, 'a'],
      ],
    ]);
    runtime.dispatch({ type: 'resumed' });
    pass(0);
    expect(reads.calls).toHaveLength(3);
  });

  it.each([
    [() => fail('oops'), 'oops'],
    [() => false as never, 'the refetchEvery of "job" to be above 0, but got false'],
  ])('is reported, and polls nothing, if it gives no wait: %#', (every, message) => {
    const { reads, reports } = poll(every);
    reads.answer(1);
    pass(100_000);
    expect([reads.calls.length, reports.map(messageOf)]).toEqual([
      1,
      [expect.stringContaining(message)],
    ]);
  });
});

describe('keepFor', () => {
  it('drops an unwatched entry at the next watch or read, with no timer and no action', () => {
    const { runtime, list, loaded, watch, shown, types } = runList();
    loaded('a').stop();
    loaded('b');
    expect(jest.getTimerCount()).toBe(0);
    pass(299_999);
    loaded('c').stop();
    pass(1);
    expect(shown('a')).toBe('success x');
    types.length = 0;
    watch('d');
    expect(['a', 'b', 'c'].map(shown)).toEqual(['idle', 'success x', 'success x']);
    expect(types).toEqual(['list/watch', 'list/request']);
    pass(300_000);
    runtime.dispatch(list.refetch('b'));
    expect(shown('c')).toBe('idle');
  });

  it('never shows an expired entry to its own next watcher', () => {
    const { loaded, watch } = runList({ keepFor: 10, staleAfter: Infinity });
    loaded().stop();
    pass(10);
    expect(watch().seen).toEqual(['pending…']);
  });

  it('goes on counting watchers after a watch that ended within the same dispatch', () => {
    const { runtime, list, loaded, send, reads } = runList({ keepFor: 0 });
    runtime.add(list);
    runtime.action$.pipe(take(1)).subscribe(() => {
      runtime.dispatch(list.watch('a'));
      runtime.dispatch(list.unwatch('a'));
    });
    send('go');
    loaded('a');
    loaded('b');
    send('changed');
    expect(reads.inputs()).toEqual(['a', 'b', 'a', 'b']);
  });

  it('spares an entry while it is read or patched', () => {
    const { loaded, watch, write, shown } = runList({ keepFor: 10 });
    loaded('a').stop();
    write('a+y');
    watch('b').stop();
    pass(10);
    watch('c');
    expect([shown('a'), shown('b')]).toEqual(['success x,y', 'pending…']);
  });

  it('leaves nothing of entries that were put, requested or watched', () => {
    const { runtime, list, loaded, reads } = runList({ keepFor: 10 });
    for (let n = 0; n < 100; n++) {
      loaded(`watched ${n}`).stop();
      runtime.dispatch(list.put(['x'], `put ${n}`));
      runtime.dispatch(list.request(`requested ${n}`));
      reads.fail();
    }
    pass(10);
    loaded('last');
    const fresh = runList();
    fresh.loaded('last');
    const [text, least] = [runtime, fresh.runtime].map((each) => JSON.stringify(each.getState()));
    expect(text).toBe(least);
  });
});
