import { asyncEpic, defineModule, defineReducer, ofType } from 'epic-runtime';
import { expectEpic } from 'epic-runtime/testing';
import type { Action } from 'redux';
import { StateObservable } from 'redux-observable';
import {
  finalize,
  ignoreElements,
  interval,
  map,
  mergeMap,
  of,
  range,
  type Observable,
} from 'rxjs';
import { act, answer, fail } from '../../support/fixtures';
import { books, debounce, failureOf, find, search, typed } from '../search';

const [a, b, c] = [act('a'), act('b'), act('c')];
const echo = (action$: Observable<Action>) => action$;
const ticks = () => interval(2).pipe(map(() => a));
const messageOf = (test: () => void) => failureOf(test).message;

it("takes the runner's asymmetric matchers in a marble", () => {
  const epic = (id: unknown) => () => of({ type: 'saved', id });
  const expected = ['(s|)', { s: { type: 'saved', id: expect.any(String) } }] as const;
  expectEpic(epic('a7'), { expected });
  expect(() => expectEpic(epic(7), { expected })).toThrow('differ at frame 0');
});

describe('marble syntax', () => {
  it('has time progression', () => {
    expectEpic(debounce(300), {
      actions: ['a 99ms b 1s a', { a: typed('r'), b: typed('ri') }],
      expected: ['400ms x 1s y', { x: search.request('ri'), y: search.request('r') }],
    });
  });

  it('has groups and completion', () => {
    expectEpic(echo, { actions: ['(ab)-(c|)', { a, b, c }], expected: ['(ab)-(c|)', { a, b, c }] });
  });

  it('has errors, in and out', () => {
    const error = new RangeError('no');
    expectEpic(echo, {
      actions: ['a#', { a }, error],
      expected: ['a#', { a }, new RangeError('no')],
    });
    expectEpic(echo, { actions: '-#', expected: '-#' });
  });

  it('has a subscription marble, for epics that never end', () => {
    expectEpic(ticks, { subscription: '-^-----!', expected: ['---a-a', { a }] });
  });

  it('has hot marbles with a zero frame', () => {
    expectEpic(echo, { actions: ['a^-b', { a, b }], expected: ['--b', { b }] });
  });

  it('lays several lines over each other, for an event right after a group', () => {
    const twice = (action$: Observable<Action>) =>
      action$.pipe(mergeMap((action) => of(action, action)));
    expectEpic(twice, { actions: ['ab', { a, b }], expected: [['(aa)', '-(bb)'], { a, b }] });
  });
});

describe('state$', () => {
  const reporting = (action$: Observable<Action>, state$: StateObservable<number>) =>
    action$.pipe(
      map(() => ({ type: 'saw', payload: state$ instanceof StateObservable && state$.value })),
    );
  const saw = (payload: number) => ({ type: 'saw', payload });

  it('is a real StateObservable, whose value is right in each frame', () => {
    expectEpic(reporting, {
      state: ['  s--t-u', { s: 1, t: 2, u: 3 }],
      actions: ['a-a-aa', { a }],
      expected: ['x-x-yz', { x: saw(1), y: saw(2), z: saw(3) }],
    });
  });

  it('can be given as initialState', () => {
    expectEpic(reporting, {
      initialState: 7,
      actions: ['a', { a }],
      expected: ['x', { x: saw(7) }],
    });
  });

  it("of a module is its reducers' initial state, and all its epics run", () => {
    const required = defineModule({
      name: 'required',
      reducer: defineReducer(5),
      epic: answer('a', 'not tested'),
    });
    const module = defineModule({
      name: 'tested',
      requires: [required],
      epics: {
        b: answer('a', 'b'),
        saw: (action$, state$) =>
          action$.pipe(
            ofType('a'),
            map(() => saw(state$.value.required)),
          ),
      },
    });
    expectEpic(module, { actions: ['a', { a }], expected: ['(bx)', { b, x: saw(5) }] });
  });

  it("shows an asyncEpic's condition the state before the request, and a skip is silent", () => {
    expectEpic(
      asyncEpic(search, () => [], { condition: (_, loading) => !loading }),
      {
        state: ['   nl', { n: false, l: true }],
        actions: [' -a-a', { a: search.request('') }],
        expected: ['-x', { x: search.success([]) }],
      },
    );
  });
});

describe('dependencies', () => {
  const cancelled = (subscribed: string) => () =>
    expectEpic(find, {
      actions: ['-a-c', { a: search.request('r'), c: search.cancel() }],
      dependencies({ cold, expectSubscriptions }) {
        const reply = cold('-----x|', { x: ['river'] });
        expectSubscriptions(reply.subscriptions).toBe(subscribed);
        return { api: { find: () => reply } };
      },
    });

  it('need only be those that the test uses', () => {
    expectEpic(books, {
      actions: ['a', { a: search.request('r') }],
      dependencies: { api: { find: (query) => of([query]) } },
      expected: ['x', { x: search.success(['r']) }],
    });
  });

  it('can be shown to be unsubscribed on cancel', () => {
    cancelled('-^-!')();
    expect(messageOf(cancelled('-^-----!'))).toBe(
      'The subscriptions differ.\n\nexpected: -^-----!\nactual:   -^-!----',
    );
  });
});

describe('a failure', () => {
  it('shows aligned marbles, a legend and a diff of the first action that differs', () => {
    const message = messageOf(() =>
      expectEpic(debounce(300), {
        actions: ['a 400ms b', { a: typed('r'), b: typed('ri') }],
        expected: ['300ms x 400ms y', { x: search.request('r'), y: search.request('river') }],
      }),
    );
    expect(message.split('\n')).toEqual([
      "The epic's actions differ at frame 701.",
      '',
      'expected:  300ms x 400ms y',
      'actual:    300ms x 400ms a',
      '                         ^',
      '',
      'x = { type: "search", payload: "r" }',
      'y = { type: "search", payload: "river" }',
      'a = { type: "search", payload: "ri" }',
      '',
      '- expected',
      '+ actual',
      '',
      '  {',
      '    type: "search",',
      '-   payload: "river",',
      '+   payload: "ri",',
      '  }',
    ]);
  });

  it('says so when only the time is wrong', () => {
    expect(
      messageOf(() =>
        expectEpic(echo, { actions: ['(ab)--c', { a, b, c }], expected: ['(ab)c', { a, b, c }] }),
      ).split('\n'),
    ).toEqual([
      "The epic's actions differ at frame 4.",
      '',
      'expected: (ab)c--',
      'actual:   (ab)--c',
      '              ^',
      '',
      'a = { type: "a" }',
      'b = { type: "b" }',
      'c = { type: "c" }',
      '',
      'c was expected at frame 4, but came at frame 6.',
    ]);
  });

  it.each([
    ['missing', '', '-a', '- {\n-   type: "a",\n- }\n+ (nothing)'],
    ['extra', '-a', '', '- (nothing)\n+ {\n+   type: "a",\n+ }'],
    ['a completion', '-|', '', '- (nothing)\n+ (completion)'],
  ])('shows what is %s', (_, input, output, diff) => {
    expect(
      messageOf(() => expectEpic(echo, { actions: [input, { a }], expected: [output, { a }] })),
    ).toContain(diff);
  });

  it("has a stack that starts at the user's line", () => {
    const here = new Error().stack!.split('\n')[1]!;
    const { stack, message } = failureOf(() => expectEpic(echo, { expected: '|' }));
    const lineOf = (frame: string) => Number(/expect-epic\.spec\.ts:(\d+)/.exec(frame)?.[1]);
    expect(lineOf(stack!.slice(`Error: ${message}\n`.length).split('\n')[0]!)).toBe(
      lineOf(here) + 1,
    );
  });
});

describe('equality is deep and strict', () => {
  class Point {
    x = 1;
  }
  const compare = (actual: unknown, expected: unknown) => () =>
    expectEpic(echo, {
      actions: ['a', { a: { type: 'a', payload: actual } }],
      expected: ['a', { a: { type: 'a', payload: expected } }],
    });

  it.each<[string, () => unknown, unknown]>([
    ['Map', () => new Map([['k', { n: 1 }]]), new Map([['k', { n: 2 }]])],
    ['Set', () => new Set([1]), new Set([2])],
    [
      "a Set's items, one to one",
      () => new Set([{ n: 1 }, { n: 2 }]),
      new Set([{ n: 1 }, { n: 1 }]),
    ],
    ["a Map's values", () => new Map([[1, { n: undefined }]]), new Map([[1, {}]])],
    ['AggregateError', () => new AggregateError([1]), new AggregateError([2])],
    ['URL', () => new URL('app:a'), new URL('app:b')],
    ['no prototype', () => Object.create(null) as object, {}],
    ['Date', () => new Date(1), new Date(2)],
    ["an Error's message", () => new Error('a'), new Error('b')],
    ["an Error's class", () => new Error('a'), new TypeError('a')],
    ["an Error's fields", () => Object.assign(new Error('a'), { code: 1 }), new Error('a')],
    ["an Error's cause", () => new Error('a', { cause: 1 }), new Error('a', { cause: 2 })],
    ['a class', () => new Point(), { x: 1 }],
    ['an undefined field', () => ({ x: undefined }), {}],
    ['a number and its text', () => 1, '1'],
  ])('%s', (_, make, other) => {
    compare(make(), make())();
    expect(messageOf(compare(make(), other))).toMatch(/\n- .*\n(- .*\n)*\+ /);
  });
});

describe("a test can't pass by accident", () => {
  it('with no expectation', () => {
    expect(messageOf(() => expectEpic(echo, { actions: ['a', { a }] }))).toBe(
      "This test expects nothing, so it can't fail. Give `expected`; '' expects silence.",
    );
  });

  it('with a misspelt field', () => {
    expect(() => expectEpic(echo, { expected: '', action: 'a' } as never)).toThrow(/got "action"/);
  });

  it('with a letter that has no value', () => {
    expect(messageOf(() => expectEpic(echo, { actions: ['ab', { a }], expected: '' }))).toBe(
      `The letter "b" in actions ('ab') has no value.`,
    );
    expect(messageOf(() => expectEpic(echo, { expected: '-10ms' }))).toMatch(
      /"1" in expected.*space on each side/,
    );
  });

  it('with such a letter in a reply, though the epic catches the error', () => {
    const test = () =>
      expectEpic(find, {
        actions: ['a', { a: search.request('') }],
        dependencies: ({ cold }) => ({ api: { find: () => cold('x|') } }),
        expected: '',
      });
    expect(messageOf(test)).toBe(`The letter "x" in cold() ('x|') has no value.`);
  });

  it('with an epic that failed', () => {
    const failure = failureOf(() => expectEpic(() => fail('boom'), { expected: '' }));
    expect(failure.message).toContain('+ (error) new Error("boom")');
    expect(failure.cause).toEqual(new Error('boom'));
  });

  it('with an epic that failed while only subscriptions are expected', () => {
    const test = () =>
      expectEpic(() => fail('boom'), {
        dependencies: ({ cold, expectSubscriptions }) => (
          expectSubscriptions(cold('|').subscriptions).toBe([]),
          {}
        ),
      });
    expect(messageOf(test)).toBe('The epic failed at frame 0: new Error("boom")');
  });

  it('with work that returned a Promise', () => {
    const test = () =>
      expectEpic(find, {
        actions: ['a', { a: search.request('') }],
        dependencies: { api: { find: () => Promise.resolve([]) } },
        expected: '',
      });
    expect(messageOf(test)).toBe(
      'The work for "search" returned a Promise. Virtual time runs to its end before any Promise settles, so the result can never come.\n\n' +
        "Have the dependency return an Observable, such as cold('--x|', { x: result }), or test with createTestRuntime and waitFor.",
    );
  });

  it('with a hand-written epic that waits for a Promise, whose missing action is explained', () => {
    const epic = (action$: Observable<Action>) =>
      action$.pipe(mergeMap((action) => Promise.resolve(action)));
    expect(
      messageOf(() => expectEpic(epic, { actions: ['a', { a }], expected: ['a', { a }] })),
    ).toMatch(/If it waits for a Promise.*createTestRuntime/s);
  });

  it.each([ticks, () => ticks().pipe(ignoreElements()), () => range(Infinity).pipe(map(() => a))])(
    'or hang, with an epic that never ends: %#',
    (epic) => {
      expect(messageOf(() => expectEpic(epic, { expected: '' }))).toMatch(
        /still busy after 100000 steps.*never ends.*subscription: '\^ 5s !'/s,
      );
    },
  );
});

it('stops the epic when the test is over, passed or not', () => {
  const stopped = jest.fn();
  const epic = (action$: Observable<Action>) => action$.pipe(finalize(stopped));
  expectEpic(epic, { expected: '' });
  failureOf(() => expectEpic(epic, { expected: '|' }));
  expect(stopped).toHaveBeenCalledTimes(2);
});

it('refuses a hot reply that is made too late to play', () => {
  const test = () =>
    expectEpic(find, {
      actions: ['a', { a: search.request('') }],
      dependencies: ({ hot }) => ({ api: { find: () => hot('-|') } }),
      expected: '',
    });
  expect(messageOf(test)).toMatch(/hot\(\) that is made after the test has begun/);
});
