import { defineModule, defineReducer } from 'epic-runtime';
import { expectRuntime } from 'epic-runtime/testing';
import { interval, map, of } from 'rxjs';
import { act, counter, fail } from '../../support/fixtures';
import { books, failureOf, search, typed } from '../search';

const a = act('a');
const clock = defineModule({ name: 'clock', epic: () => interval(2).pipe(map(() => a)) });

it('runs reducers and epics together, and expects of the actions only what epics emit', () => {
  expectRuntime({
    modules: [books],
    preloadedState: { books: ['old'] },
    dependencies: ({ cold }) => ({ api: { find: (query) => cold('-(x|)', { x: [query] }) } }),
    actions: ['        ab', { a: typed('r'), b: typed('ri') }],
    expectedActions: ['----qf', { q: search.request('ri'), f: search.success(['ri']) }],
    expectedState: ['  s----t', { s: { books: ['old'] }, t: { books: ['ri'] } }],
  });
});

it('sees start-up actions, and the state before them', () => {
  expectRuntime({
    modules: [defineModule({ name: 'eager', epic: () => of(a) }), counter('count', 'a')],
    expectedActions: ['a', { a }],
    expectedState: ['(st)', { s: { count: 0 }, t: { count: 1 } }],
  });
});

it('stops at the end of the subscription marble, and asks for one if the run is endless', () => {
  expectRuntime({
    modules: [clock],
    subscription: '^----!',
    actions: ['9ms a', { a }],
    expectedActions: ['--a-a', { a }],
  });
  expect(() => expectRuntime({ modules: [clock], expectedActions: '' })).toThrow(/never ends/);
});

it('allows each value to be off by the tolerance, and no more', () => {
  const test = (tolerance: number) => () =>
    expectRuntime({
      modules: [clock],
      subscription: '^--!',
      expectedActions: ['-----a', { a }],
      tolerance,
    });
  test(3)();
  expect(test(2)).toThrow('a was expected at frame 5, but came at frame 2.');
});

it('shows a state that differs', () => {
  const { message } = failureOf(() =>
    expectRuntime({
      modules: [counter('count', 'a')],
      actions: ['-a', { a }],
      expectedState: ['st', { s: { count: 0 }, t: { count: 2 } }],
    }),
  );
  expect(message).toMatch(
    /^The states differ at frame 1\.\n\nexpected: st\nactual: {3}sa\n.*- {3}count: 2,\n\+ {3}count: 1,/s,
  );
});

describe("a test can't pass by accident", () => {
  const broken = defineModule({
    name: 'broken',
    epic: (action$) => action$.pipe(map(() => fail('boom'))),
  });

  it('with no expectation', () => {
    expect(() => expectRuntime({ modules: [books] })).toThrow(
      'Give `expectedActions` or `expectedState`',
    );
  });

  it('with an epic that failed, unless onError takes the report', () => {
    const test = { modules: [broken], actions: ['a', { a }] as const, expectedActions: '' };
    expect(failureOf(() => expectRuntime(test)).message).toBe(
      'Unexpected epic failure, module "broken", epic "broken", action "a".\n\nboom\n\nIf the test is about this failure, pass onError.',
    );
    const onError = jest.fn();
    expectRuntime({ ...test, onError });
    expect(onError).toHaveBeenCalledTimes(1);
  });

  it('with a reducer that threw', () => {
    const modules = [
      defineModule({
        name: 'm',
        reducer: defineReducer(0).handleAction('a', () => fail('in a reducer')),
      }),
    ];
    expect(() => expectRuntime({ modules, actions: ['a', { a }], expectedActions: '' })).toThrow(
      'in a reducer',
    );
  });

  it('with work that returned a Promise', () => {
    const dependencies = { api: { find: () => Promise.resolve([]) } };
    expect(() =>
      expectRuntime({
        modules: [books],
        dependencies,
        actions: ['a', { a: search.request('') }],
        expectedActions: '',
      }),
    ).toThrow(/"search" returned a Promise/);
  });
});
