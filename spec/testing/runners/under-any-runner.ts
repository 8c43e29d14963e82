// What has to hold under each runner, with its fake timers on or off.
import assert from 'node:assert/strict';
import {
  anyService,
  createTestRuntime,
  expectEpic,
  expectEpicAsync,
  expectRuntimeAsync,
  exploreRuntime,
  sweepRuntime,
} from 'epic-runtime/testing';
import type { Action } from 'redux';
import { ignoreElements, mergeMap, tap, type Observable } from 'rxjs';
import { staleSearch } from '../explore/races';
import { books, search, typed } from '../search';

export interface Runner {
  readonly test: (name: string, body: () => Promise<void>) => unknown;
  readonly fakeTimers: (now?: number) => void;
  readonly realTimers: () => void;
  readonly tick: (ms: number) => void;
  /** A mock function of the runner's. */
  readonly spy: (implementation: () => Promise<void>) => () => Promise<void>;
}

const a = { type: 'a' };
const actions = ['a', { a }] as const;
const stamped = (payload: number) => ({ type: 'stamped', payload });
const stamp = (action$: Observable<Action>) =>
  action$.pipe(
    mergeMap(async () => {
      await new Promise((resolve) => setTimeout(resolve, 1000));
      await new Promise<void>((resolve) => queueMicrotask(resolve));
      await new Promise((resolve) => process.nextTick(resolve));
      return stamped(Date.now());
    }),
  );

const checks: Record<string, () => Promise<void>> = {
  async 'expectEpicAsync passes and fails'() {
    await expectEpicAsync(stamp, { actions, expected: ['1s x', { x: stamped(1000) }] });
    await assert.rejects(expectEpicAsync(stamp, { actions, expected: '' }), /differ at frame 1000/);
  },
  'expectRuntimeAsync passes': () =>
    expectRuntimeAsync({
      modules: [books],
      dependencies: ({ promise }) => ({ api: { find: () => promise('--x', { x: ['r'] }) } }),
      actions: ['a', { a: typed('r') }],
      expectedActions: ['---q-f', { q: search.request('r'), f: search.success(['r']) }],
    }),
  async 'exploreRuntime passes and fails'() {
    await exploreRuntime({ ...staleSearch(true), runs: 20 });
    await assert.rejects(exploreRuntime({ ...staleSearch(false), seed: 1 }), /replies: \[301\]/);
  },
  async 'sweepRuntime passes, and fails on a rejection that nobody handles'() {
    const options = { dependencies: anyService(), actions: [search.request] };
    await sweepRuntime({ ...options, modules: [books] });
    const epic = (action$: Observable<Action>) =>
      action$.pipe(
        tap(() => void fetch('/log').then(String)),
        ignoreElements(),
      );
    await assert.rejects(sweepRuntime({ epic, actions: [a] }), /crash a\n.*GET \/log fails/s);
  },
  async 'waitFor times out in real time'() {
    const waiting = createTestRuntime({ modules: [] }).waitFor('a', { timeout: 5 });
    await assert.rejects(waiting, /within 5 ms/);
  },
};

export function checkRunner({ test, fakeTimers, realTimers, tick, spy }: Runner) {
  const withFakeTimers = (body: () => Promise<void>, now?: number) => async () => {
    fakeTimers(now);
    try {
      await body();
    } finally {
      realTimers();
    }
  };

  for (const [name, body] of Object.entries(checks)) {
    test(name, body);
    test(`${name}, under fake timers`, withFakeTimers(body));
  }

  test(
    "the runner's fake timers are left as they were",
    withFakeTimers(async () => {
      const fired: string[] = [];
      const before = [setTimeout, Date, Date.now()];
      setTimeout(() => fired.push('before'), 10);
      await expectEpicAsync(stamp, { actions, expected: ['1s x', { x: stamped(1000) }] });
      assert.deepEqual([setTimeout, Date, Date.now()], before);
      setTimeout(() => fired.push('after'), 10);
      assert.equal(fired.length, 0);
      tick(10);
      assert.equal(fired.join(), 'before,after');
    }),
  );

  const date = Date.UTC(2001, 0);
  test(
    'a date that the test has set is kept',
    withFakeTimers(
      () => expectEpicAsync(stamp, { actions, expected: ['1s x', { x: stamped(date + 1000) }] }),
      date,
    ),
  );

  test(
    'waitFor outlasts any amount of fake time',
    withFakeTimers(async () => {
      const runtime = createTestRuntime({ modules: [] });
      const waiting = runtime.waitFor('a');
      tick(60_000);
      runtime.dispatch(a);
      assert.equal(await waiting, a);
    }),
  );

  test("the runner's own mocks are no pending work", async () => {
    const track = spy(() => Promise.resolve());
    const epic = (action$: Observable<Action>) => action$.pipe(tap(() => void track()));
    expectEpic(epic, { actions, expected: actions });
    await expectEpicAsync(epic, { actions, expected: actions });
  });
}
