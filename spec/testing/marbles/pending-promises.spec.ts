import { setImmediate } from 'node:timers/promises';
import { asyncEpic, defineModule } from 'epic-runtime';
import { expectEpic, expectRuntime } from 'epic-runtime/testing';
import type { Action, Middleware } from 'redux';
import { defer, from, map, mergeMap, Observable, startWith, tap, type ObservableInput } from 'rxjs';
import { act } from '../../support/fixtures';
import { failureOf, search } from '../search';

const a = act('a');
const actions = ['a', { a }] as const;
const epicOf = (project: () => ObservableInput<unknown>) => (action$: Observable<Action>) =>
  action$.pipe(
    mergeMap(project),
    map(() => act('b')),
  );

describe('a synchronous marble test does not pass while a Promise is pending', () => {
  it.each<[string, () => ObservableInput<unknown>]>([
    ['an async function', async () => await Promise.resolve(1)],
    ['from', () => from(Promise.resolve(1))],
    ['defer', () => defer(() => Promise.resolve(1))],
    ["a Promise of Node's own", () => setImmediate()],
    [
      'then, in an Observable',
      () => new Observable((out) => void Promise.resolve().then(() => out.next(1))),
    ],
    [
      'await, in an Observable',
      () => new Observable((out) => void (async () => out.next(await Promise.resolve(1)))()),
    ],
    [
      'an async generator',
      async function* () {
        yield await Promise.resolve(1);
      },
    ],
  ])('with %s', (_, project) => {
    const { message } = failureOf(() => expectEpic(epicOf(project), { actions, expected: '' }));
    expect(message).toMatch(/pending Promise.*expectEpicAsync/s);
  });

  it('with work that wraps its Promise in an Observable', () => {
    const epic = asyncEpic(search, () => from(Promise.resolve([])));
    expect(() =>
      expectEpic(epic, { actions: ['a', { a: search.request('') }], expected: '' }),
    ).toThrow(/pending Promise/);
  });

  it('though what came before the Promise is as expected', () => {
    const epic = () => from(Promise.resolve(act('done'))).pipe(startWith(a));
    expect(() => expectEpic(epic, { expected: actions })).toThrow(/pending Promise/);
  });

  it('with async middleware, and shows where the wait began', () => {
    const later: Middleware = () => (next) => async (action) => next(await action);
    const modules = [defineModule({ name: 'm', middleware: [later] })];
    const { cause } = failureOf(() => expectRuntime({ modules, actions, expectedActions: '' }));
    expect((cause as Error).stack).toMatch(/began here.*pending-promises\.spec\.ts/s);
  });

  it('with promise(), and names the twin that can wait for it', () => {
    const epic = asyncEpic(search, (_, { dependencies }) =>
      (dependencies as { find(): Promise<[]> }).find(),
    );
    const { cause } = failureOf(() =>
      expectEpic(epic, {
        actions: ['a', { a: search.request('') }],
        dependencies: ({ promise }) => ({ find: () => promise('-|') }),
        expected: '',
      }),
    );
    expect((cause as Error).message).toContain('expectEpicAsync');
  });
});

it('lets an epic start a Promise that nothing waits for', () => {
  const track = jest.fn(() => Promise.resolve());
  const epic = (action$: Observable<Action>) =>
    action$.pipe(
      tap(() => void track()),
      tap(() => void track().catch(() => undefined)),
    );
  expectEpic(epic, { actions, expected: actions });
  expect(track).toHaveBeenCalledTimes(2);
});

it('leaves Promise as it was', () => {
  const before = Object.getOwnPropertyDescriptors(Promise.prototype);
  failureOf(() =>
    expectEpic(
      epicOf(() => Promise.resolve()),
      { actions, expected: '' },
    ),
  );
  expect(Object.getOwnPropertyDescriptors(Promise.prototype)).toEqual(before);
});
