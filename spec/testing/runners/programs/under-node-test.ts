import assert from 'node:assert/strict';
import { mock, test } from 'node:test';
import {
  configureMockStore,
  createTestRuntime,
  expectEpic,
  expectRuntime,
} from 'epic-runtime/testing';
import { books, debounce, search, typed } from '../../search';
import { checkRunner } from '../under-any-runner';

const actions = ['a', { a: typed('r') }] as const;
const values = { x: search.request('r') };

void test('expectEpic passes and fails', () => {
  expectEpic(debounce(3), { actions, expected: ['---x', values] });
  assert.throws(
    () => expectEpic(debounce(3), { actions, expected: ['--x', values] }),
    /differ at frame 2/,
  );
});

void test('expectRuntime', () => {
  expectRuntime({
    modules: [books],
    dependencies: ({ cold }) => ({ api: { find: () => cold('-') } }),
    actions,
    expectedActions: ['---x', values],
  });
});

void test('createTestRuntime', async () => {
  const runtime = createTestRuntime({
    modules: [books],
    dependencies: { api: { find: () => Promise.resolve(['x']) } },
  });
  runtime.dispatch(typed('r'));
  assert.deepEqual(
    await runtime.waitFor(search.success, { timeout: 10_000 }),
    search.success(['x']),
  );
});

void test('configureMockStore', () => {
  const store = configureMockStore()();
  store.dispatch(typed('r'));
  assert.deepEqual(store.getActions(), [typed('r')]);
});

checkRunner({
  test,
  fakeTimers: (now = 0) =>
    mock.timers.enable({ apis: ['setTimeout', 'setInterval', 'setImmediate', 'Date'], now }),
  realTimers: () => mock.timers.reset(),
  tick: (ms) => mock.timers.tick(ms),
  spy: (implementation) => mock.fn(implementation),
});
