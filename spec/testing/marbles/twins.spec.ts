import { asyncEpic, defineModule, defineReducer } from 'epic-runtime';
import {
  expectEpic,
  expectEpicAsync,
  expectRuntime,
  expectRuntimeAsync,
  type MarbleHelpers,
} from 'epic-runtime/testing';
import fc from 'fast-check';
import type { Action } from 'redux';
import * as rx from 'rxjs';
import { seeded } from '../../properties/seed';
import { act, counter, fail } from '../../support/fixtures';
import { books, debounce, find, search, typed } from '../search';

type Stream = rx.Observable<Action>;
const [a, b, c] = [act('a'), act('b'), act('c')];
const echo = (action$: Stream) => action$;
const ticks = () => rx.interval(2).pipe(rx.map(() => a));

/** 'passes', or the failure without the hint that only a synchronous test has use for. */
async function outcomeOf(test: () => unknown) {
  try {
    await test();
    return 'passes';
  } catch (error) {
    return (error as Error).message
      .replace(/\n\nVirtual time runs to its end.*/, '')
      .replace(/(expect\w+)Async/, '$1');
  }
}

describe('expectEpicAsync agrees with expectEpic', () => {
  const replying = (diagram: string, subscribed: string) => ({
    actions: ['-a-c', { a: search.request('r'), c: search.cancel() }],
    dependencies({ cold, expectSubscriptions }: MarbleHelpers) {
      const reply = cold(diagram, { x: ['r'] });
      expectSubscriptions(reply.subscriptions).toBe(subscribed);
      return { api: { find: () => reply } };
    },
  });
  const debounced = (expected: string) => ({
    actions: ['a 99ms a', { a: typed('r') }],
    expected: [expected, { x: search.request('r') }],
  });

  it.each<[string, unknown, object, RegExp]>([
    ['time progression', debounce(300), debounced('400ms x'), /^passes/],
    ['a wrong time', debounce(300), debounced('399ms x'), /came at frame 400/],
    ['fractions of a frame', debounce(100.5), debounced('200.5ms x'), /^passes/],
    ['a delay past 2^31', debounce(2 ** 32), debounced(`${2 ** 32 + 100}ms x`), /^passes/],
    ['a missing action', echo, { expected: ['a', { a }] }, /\+ \(nothing\)$/],
    [
      'groups',
      echo,
      { actions: ['(ab)(c|)', { a, b, c }], expected: ['(ab)(c|)', { a, b, c }] },
      /^passes/,
    ],
    ['errors', echo, { actions: '-#', expected: '-#' }, /^passes/],
    ['a zero frame', echo, { actions: ['a^-b', { a, b }], expected: ['--b', { b }] }, /^passes/],
    ['a subscription', ticks, { subscription: '-^-----!', expected: ['---a-a', { a }] }, /^passes/],
    ['a cancelled reply', find, replying('-----x|', '-^-!'), /^passes/],
    ['a wrong subscription', find, replying('-----x|', '-^!'), /subscriptions differ/],
    ['a letter with no value', find, replying('y', ''), /"y" in cold/],
    ['no expectation', echo, {}, /expects nothing/],
    ['a misspelt field', echo, { action: '' }, /got "action"/],
    ['an epic that throws', () => fail('boom'), { expected: '' }, /boom/],
    ['an endless timer', ticks, { expected: '' }, /still busy.*at frame 100000/],
    ['an endless loop', () => rx.range(Infinity), { expected: '' }, /still busy/],
    [
      'a hot stream',
      (_: Stream, __: unknown, { socket }: { socket: Stream }) => socket,
      {
        dependencies: ({ hot }: MarbleHelpers) => ({ socket: hot('a^-b', { a, b }) }),
        expected: ['--b', { b }],
      },
      /^passes/,
    ],
    [
      'a condition and states',
      asyncEpic(search, () => [], { condition: (_, loading) => !loading }),
      {
        state: ['nl', { n: false, l: true }],
        actions: ['-a-a', { a: search.request('') }],
        expected: ['-x', { x: search.success([]) }],
      },
      /^passes/,
    ],
  ])('on %s', async (_, epic, test, outcome) => {
    const sync = await outcomeOf(() => expectEpic(epic as never, test as never));
    expect(sync).toMatch(outcome);
    expect(await outcomeOf(() => expectEpicAsync(epic as never, test as never))).toBe(sync);
  });

  it('on any mix of timed operators, down to the order within a frame', async () => {
    const operators: ((ms: number) => rx.MonoTypeOperatorFunction<Action>)[] = [
      (ms) => rx.delay(ms),
      (ms) => rx.debounceTime(ms),
      (ms) => rx.auditTime(ms),
      (ms) => rx.throttleTime(ms),
      (ms) => rx.sampleTime(ms + 1),
      (ms) => rx.observeOn(rx.asapScheduler, ms),
      (ms) => rx.observeOn(rx.queueScheduler, ms),
      (ms) => rx.mergeWith(rx.interval(ms + 1).pipe(rx.map((n) => act(`tick ${ms} ${n}`)))),
      (ms) =>
        rx.mergeMap((action) =>
          rx.timer(0, ms).pipe(
            rx.take(2),
            rx.map(() => action),
          ),
        ),
    ];
    const step = fc.tuple(fc.constantFrom(...operators), fc.constantFrom(0, 0.5, 1, 2, 3, 4));
    const branches = fc.array(fc.array(step, { maxLength: 3 }), { minLength: 1, maxLength: 3 });
    const diagram = fc.array(fc.constantFrom('-', 'a', 'b', '(ab)'), { maxLength: 6 });
    let compared = 0;

    const property = fc.asyncProperty(branches, diagram, async (pipes, parts) => {
      async function outputUnder(helper: typeof expectEpic | typeof expectEpicAsync) {
        const output: string[] = [];
        const epic = (action$: Stream) =>
          rx
            .merge(
              ...pipes.map((steps) =>
                steps.reduce((source, [make, ms]) => make(ms)(source), action$),
              ),
            )
            .pipe(
              rx.tap(({ type }) => output.push(`${type} at ${rx.asyncScheduler.now()}`)),
              rx.ignoreElements(),
            );
        const test = {
          actions: [parts.join(''), { a, b }],
          subscription: '^ 20ms !',
          expected: '',
        } as const;
        expect(await outcomeOf(() => (helper as typeof expectEpicAsync)(epic, test))).toBe(
          'passes',
        );
        return output;
      }
      const sync = await outputUnder(expectEpic);
      expect(await outputUnder(expectEpicAsync)).toEqual(sync);
      compared += sync.length;
    });
    await fc.assert(property, seeded(200));
    expect(compared).toBeGreaterThan(1000);
  });
});

describe('expectRuntimeAsync agrees with expectRuntime', () => {
  const one = (fields: object) => [defineModule({ name: 'm', ...fields })];
  const actions = ['a', { a }];
  const broken = one({ epic: (action$: Stream) => action$.pipe(rx.map(() => fail('boom'))) });
  const eager = [...one({ epic: () => rx.of(a) }), counter('count', 'a')];

  it.each<[string, object, RegExp]>([
    [
      'reducers and epics together',
      {
        modules: [books],
        preloadedState: { books: ['old'] },
        dependencies: ({ cold }: MarbleHelpers) => ({
          api: { find: () => cold('-(x|)', { x: ['r'] }) },
        }),
        actions: ['a', { a: typed('r') }],
        expectedActions: ['---qf', { q: search.request('r'), f: search.success(['r']) }],
        expectedState: ['s---t', { s: { books: ['old'] }, t: { books: ['r'] } }],
      },
      /^passes/,
    ],
    [
      'start-up actions',
      { modules: eager, expectedState: ['(st)', { s: { count: 0 }, t: { count: 1 } }] },
      /^passes/,
    ],
    ['skipStartUp', { modules: eager, expectedActions: '', skipStartUp: true }, /^passes/],
    [
      'a wrong state',
      { modules: eager, expectedState: ['s', { s: { count: 0 } }] },
      /states differ/,
    ],
    [
      'a tolerance',
      {
        modules: one({ epic: ticks }),
        subscription: '^--!',
        expectedActions: ['-----a', { a }],
        tolerance: 3,
      },
      /^passes/,
    ],
    ['a report', { modules: broken, actions, expectedActions: '' }, /Unexpected epic failure/],
    [
      'onError',
      { modules: broken, actions, expectedActions: '', onError: () => undefined },
      /^passes/,
    ],
    [
      'a reducer that throws',
      {
        modules: one({ reducer: defineReducer(0).handleAction('a', () => fail('boom')) }),
        actions,
        expectedActions: '',
      },
      /^boom$/,
    ],
    ['an endless run', { modules: one({ epic: ticks }), expectedActions: '' }, /still busy/],
    ['no modules', { modules: books }, /modules to be an array/],
  ])('on %s', async (_, test, outcome) => {
    const sync = await outcomeOf(() => expectRuntime(test as never));
    expect(sync).toMatch(outcome);
    expect(await outcomeOf(() => expectRuntimeAsync(test as never))).toBe(sync);
  });
});
