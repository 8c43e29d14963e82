import { defineModule, type Module } from 'epic-runtime';
import { defineQuery, loadQuery, watchedInputs, watchQuery } from 'epic-runtime/query';
import type { Action } from 'redux';
import { ignoreElements, NEVER, share, Subject, tap, type Observable } from 'rxjs';
import { listQuery, runList, runtimeWith, useFakeTime } from './set-up';

const pass = useFakeTime();

/** A module whose epic notes each list of inputs that it is given. */
function listener(query: Module, name = 'listener') {
  const lists: unknown[][] = [];
  const module = defineModule({
    name,
    epic: (action$: Observable<Action>) =>
      watchedInputs(action$, query as never).pipe(
        tap((inputs) => lists.push(inputs)),
        ignoreElements(),
      ),
  });
  return { module, lists };
}

function setUp() {
  const app = runList();
  const { module, lists } = listener(app.list);
  return { ...app, lists, handle: app.runtime.add(module) };
}

it('emits at once, with no inputs before the query is loaded, and reads nothing', () => {
  const { lists, reads } = setUp();
  expect([lists, reads.calls]).toEqual([[[]], []]);
});

it('gives an epic that starts late what is watched already', () => {
  const { runtime, list, watch } = runList();
  watch('a');
  const { module, lists } = listener(list);
  runtime.add(module);
  expect(lists).toEqual([['a']]);
});

it('emits once for the changes of one moment, after a timer', () => {
  const { watch, lists } = setUp();
  const a = watch('a');
  watch('b');
  expect(lists).toEqual([[]]);
  pass(0);
  a.stop();
  watch('c');
  pass(0);
  expect(lists).toEqual([[], ['a', 'b'], ['b', 'c']]);
});

it('is silent for a remount, a second watcher and a watcher that leaves at once', () => {
  const { watch, lists } = setUp();
  const [a] = [watch('a'), watch('b')];
  pass(0);
  a.stop();
  watch('a');
  watch('b');
  watch('c').stop();
  pass(0);
  expect(lists).toEqual([[], ['a', 'b']]);
});

it("counts the query's watch action", () => {
  const { runtime, list, lists } = setUp();
  runtime.dispatch(list.watch('a'));
  pass(0);
  runtime.dispatch(list.unwatch('a'));
  pass(0);
  expect(lists).toEqual([[], ['a'], []]);
});

it('leaves out a loadQuery, before, beside and after a watcher of the same entry', async () => {
  const { runtime, list, watch, reads, lists } = setUp();
  const loading = loadQuery(runtime, list, 'a');
  pass(0);
  expect(lists).toEqual([[]]);
  const a = watch('a');
  pass(0);
  a.stop();
  pass(0);
  expect(lists).toEqual([[], ['a'], []]);
  reads.answer(['x']);
  await loading;
  pass(0);
  expect(lists).toHaveLength(3);
});

describe('an input that stays', () => {
  function withObjects() {
    const query = defineQuery({ name: 'query', work: (_: { room: string }) => NEVER });
    const { module, lists } = listener(query);
    const { runtime } = runtimeWith({ modules: [module] });
    const watch = (room: string) => (watchQuery(runtime, query, { room }).subscribe(), pass(0));
    watch('a');
    return { runtime, lists, watch };
  }

  it('is the same object when others come', () => {
    const { lists, watch } = withObjects();
    watch('b');
    expect(lists[2]).toEqual([{ room: 'a' }, { room: 'b' }]);
    expect(lists[2]![0]).toBe(lists[1]![0]);
  });

  it('is given to the epic that a reset has restarted, as the same object', () => {
    const { runtime, lists } = withObjects();
    runtime.dispatch({ type: 'signedOut' });
    pass(0);
    expect(lists).toEqual([[], [{ room: 'a' }], [{ room: 'a' }]]);
    expect(lists[2]![0]).toBe(lists[1]![0]);
  });
});

it('gives undefined for a query with no input', () => {
  const query = defineQuery({ name: 'query', work: () => NEVER });
  const { module, lists } = listener(query);
  watchQuery(runtimeWith({ modules: [module] }).runtime, query).subscribe();
  pass(0);
  expect(lists).toStrictEqual([[], [undefined]]);
});

it('is silent through a remove and a hot reload of the query, and goes on after them', () => {
  const { runtime, list, loaded, watch, lists } = setUp();
  loaded('a');
  pass(0);
  runtime.dispatch(list.remove());
  runtime.replace(listQuery().list);
  pass(0);
  watch('b');
  pass(0);
  expect(lists).toEqual([[], ['a'], ['a', 'b']]);
});

it('leaves no timer when its epic ends', () => {
  const { runtime, list, handle, lists } = setUp();
  runtime.dispatch(list.watch('a'));
  handle.release();
  expect([jest.getTimerCount(), lists]).toEqual([0, [[]]]);
});

it("refuses a stream that isn't an epic's own, and what isn't a query", () => {
  const { runtime, list, append, reports } = runList();
  expect(() => watchedInputs(new Subject<Action>(), list)).toThrow("an epic's own action$");
  const epic = (action$: Observable<Action>) =>
    watchedInputs(action$.pipe(share()), list).pipe(ignoreElements());
  runtime.add(defineModule({ name: 'piped', epic }));
  runtime.add(listener(append).module);
  expect([...new Set(reports.map(({ error }) => String(error)))]).toEqual([
    expect.stringContaining('Pass it with no pipe.'),
    expect.stringContaining('a query from defineQuery in watchedInputs'),
  ]);
});
