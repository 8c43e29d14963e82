import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as reallySleep } from 'node:timers/promises';
import { asyncEpic, defineModule, ofType } from 'epic-runtime';
import {
  expectEpic,
  expectEpicAsync,
  expectRuntimeAsync,
  exploreRuntime,
} from 'epic-runtime/testing';
import type { Action, Middleware } from 'redux';
import { asyncScheduler, delay, from, map, mergeMap, Observable, of } from 'rxjs';
import { act, fail } from '../../support/fixtures';
import { rejectionOf } from '../rejection';
import { books, failureOf, find, search, typed } from '../search';

const [a, b] = [act('a'), act('b')];
const request = search.request('r');
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
/** An epic that answers each action with what `work` gives. */
const answering = (work: () => Promise<unknown>) => (action$: Observable<Action>) =>
  action$.pipe(mergeMap(async () => ({ type: 'got', payload: await work() })));
const got = (payload: unknown) => ({ type: 'got', payload });
const messageOf = async (test: Promise<void>) => (await rejectionOf(test)).message;

describe('virtual time that waits for Promises', () => {
  it('lets a long chain of awaits finish within its frame', () =>
    expectEpicAsync(
      answering(async () => {
        for (let n = 0; n < 1000; n++) await new Promise((next) => process.nextTick(next));
        return new Response('1').json();
      }),
      { actions: ['-a', { a }], expected: ['-x', { x: got(1) }] },
    ));

  it('fails a wrong test of an async epic', async () => {
    const test = expectEpicAsync(
      answering(() => Promise.resolve(1)),
      { actions: ['a', { a }], expected: '' },
    );
    expect(await messageOf(test)).toMatch(/differ at frame 0.*payload: 1/s);
  });

  it('tells a cancel that works from one that does not', async () => {
    const test = { actions: ['(ac)', { a: request, c: search.cancel() }], expected: '' } as const;
    const work = () => from(Promise.resolve([]));
    const { request: start, success, failure } = search;
    await expectEpicAsync(asyncEpic(search, work), test);
    const deaf = asyncEpic({ request: start, success, failure }, work);
    expect(await messageOf(expectEpicAsync(deaf, test))).toContain('"found"');
  });

  it("has setTimeout, Date and performance.now on one time line with RxJS's timers", () => {
    const work = async () => {
      await sleep(3_600_000);
      return [Date.now(), new Date().getTime(), performance.now(), asyncScheduler.now()];
    };
    return expectEpicAsync(
      (action$: Observable<Action>) => answering(work)(action$.pipe(delay(5))).pipe(delay(2)),
      {
        actions: ['-a', { a }],
        expected: ['3600008ms x', { x: got(Array(4).fill(3_600_006)) }],
      },
    );
  });

  it('has AbortSignal.timeout', () => {
    const work = () =>
      new Promise((resolve) => {
        const signal = AbortSignal.timeout(5000);
        signal.addEventListener('abort', () => resolve((signal.reason as Error).name));
      });
    return expectEpicAsync(answering(work), {
      actions: ['a', { a }],
      expected: ['5s x', { x: got('TimeoutError') }],
    });
  });

  it('runs retries and time-outs of work that is based on Promises', () => {
    const replies = ['--#', '-', '---x'];
    const epic = asyncEpic(
      search,
      (_, { dependencies }) => (dependencies as { find(): Promise<string[]> }).find(),
      {
        timeout: 100,
        retry: { count: 2, delay: 10 },
      },
    );
    return expectEpicAsync(epic, {
      actions: ['a', { a: request }],
      dependencies: ({ promise }) => ({ find: () => promise(replies.shift()!, { x: ['r'] }) }),
      expected: ['125ms x', { x: search.success(['r']) }],
    });
  });

  it('runs reducers, epics and async middleware together', () => {
    const later: Middleware = (api) => (next) => (action) => {
      if ((action as Action).type === 'a') void sleep(10).then(() => api.dispatch(typed('r')));
      return next(action);
    };
    return expectRuntimeAsync({
      modules: [books],
      middleware: [later],
      dependencies: ({ promise }) => ({ api: { find: (query) => promise('--x', { x: [query] }) } }),
      actions: ['a', { a }],
      expectedActions: ['13ms q-f', { q: request, f: search.success(['r']) }],
      expectedState: ['s 14ms t', { s: { books: [] }, t: { books: ['r'] } }],
    });
  });

  it("ends at the subscription's `!`, though a loop of sleeps goes on", () => {
    const poll = () =>
      new Observable<Action>((subscriber) => {
        void (async () => {
          for (;;) subscriber.next(await sleep(2).then(() => a));
        })();
      });
    return expectEpicAsync(poll, { subscription: '^----!', expected: ['--a-a', { a }] });
  });

  it.each([
    [
      'an interval',
      { epic: () => new Observable<Action>(() => void setInterval(() => undefined, 10)) },
    ],
    [
      'a loop of Promises',
      {
        epic: (action$: Observable<Action>) =>
          action$.pipe(mergeMap((action) => Promise.resolve(action))),
      },
    ],
    [
      'endless retries',
      { epic: asyncEpic(search, () => Promise.reject(new Error()), { retry: Infinity }) },
    ],
  ])('does not hang on %s', async (_, fields) => {
    const modules = [
      defineModule({ name: 'endless', epic: fields.epic as () => Observable<Action> }),
    ];
    const test = expectRuntimeAsync({
      modules,
      actions: ['a', { a: request }],
      expectedActions: '',
    });
    expect(await messageOf(test)).toMatch(/still busy after 100000 steps/);
  });

  it("rejects with a stack that starts at the user's line", async () => {
    const { stack, message } = await rejectionOf(expectEpicAsync(() => of(a), { expected: '' }));
    expect(stack!.slice(`Error: ${message}\n`.length).split('\n')[0]).toContain(
      'async-marbles.spec.ts',
    );
  });
});

describe('promise()', () => {
  const replyWith = (diagram: string, expected: string) =>
    expectEpicAsync(find, {
      actions: ['-a', { a: request }],
      dependencies: ({ promise }) => ({
        api: { find: () => promise(diagram, { x: ['r'] }, new Error('no')) },
      }),
      expected: [
        expected,
        {
          s: search.success(['r']),
          u: search.success(undefined as never),
          f: search.failure({ name: 'Error', message: 'no' }),
        },
      ],
    });

  it.each([
    ['starts when it is called, and resolves at its letter', '--x', '---s'],
    ['may resolve within the frame', 'x', '-s'],
    ['lets a `|` follow the letter', '--x|', '---s'],
    ['resolves with nothing at a lone `|`', '--|', '---u'],
    ['rejects at `#`', '1s #', '1001ms f'],
    ['may never settle', '-', ''],
  ])('%s', (_, diagram, expected) => replyWith(diagram, expected));

  it.each([
    ['xx', /settles once/],
    ['-^x', /starts when it is made/],
    ['-y', /"y" in promise\(\)/],
  ])("refuses '%s', though the epic catches the error", async (diagram, message) => {
    expect(await messageOf(replyWith(diagram, ''))).toMatch(message);
  });

  it('may reject before the epic asks for it', () =>
    expectEpicAsync(find, {
      actions: ['--a', { a: request }],
      dependencies({ promise }) {
        const early = promise('#', {}, new Error('no'));
        return { api: { find: () => early } };
      },
      expected: ['--f', { f: search.failure({ name: 'Error', message: 'no' }) }],
    }));
});

describe('the real timers come back', () => {
  const globals = () => [
    ...['setTimeout', 'clearTimeout', 'setInterval', 'setImmediate', 'Date', 'queueMicrotask'].map(
      (name): unknown => Reflect.get(globalThis, name),
    ),
    Reflect.get(performance, 'now'),
    Reflect.get(AbortSignal, 'timeout'),
  ];
  const throwing = () => new Observable<Action>(() => void setTimeout(() => fail('boom'), 5));

  it.each<[string, () => Promise<unknown>]>([
    [
      'a pass',
      () =>
        expectEpicAsync(
          answering(() => sleep(1)),
          { expected: '' },
        ),
    ],
    ['a failure', () => rejectionOf(expectEpicAsync(() => of(a), { expected: '' }))],
    [
      'a throw in a timer',
      () => expect(expectEpicAsync(throwing, { expected: '' })).rejects.toThrow('boom'),
    ],
    [
      'a throw while the test is set up',
      () =>
        expect(expectEpicAsync(find, { dependencies: () => fail('boom') })).rejects.toThrow('boom'),
    ],
    [
      'an exploration',
      () => rejectionOf(exploreRuntime({ modules: [], actions: [a], always: () => false })),
    ],
  ])('after %s', async (_, test) => {
    const before = globals();
    await test();
    expect(globals()).toEqual(before);
    expect(asyncScheduler.now()).toBeGreaterThan(Date.UTC(2020));
    await new Promise((resolve) => asyncScheduler.schedule(resolve, 1));
  });

  it('with nothing left on them by work that answers its abort', async () => {
    const late = jest.fn();
    const epic = asyncEpic(search, async (_, { signal }) => {
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
      setTimeout(late);
      return [];
    });
    await expectEpicAsync(epic, { actions: ['a', { a: request }], expected: '' });
    await sleep(10);
    expect(late).not.toHaveBeenCalled();
  });
});

describe('a second test while one is running', () => {
  const slow = () =>
    expectEpicAsync(
      answering(() => sleep(10).then(() => 1)),
      { actions: ['a', { a }], expected: ['10ms x', { x: got(1) }] },
    );

  it('is refused by name, and the first is unharmed', async () => {
    const first = slow();
    const second = messageOf(expectRuntimeAsync({ modules: [], expectedActions: '' }));
    const third = failureOf(() => expectEpic(() => of(b), { expected: '' }));
    const fourth = messageOf(exploreRuntime({ modules: [], actions: [] }));
    expect(await second).toMatch(
      /^expectRuntimeAsync was called while expectEpicAsync was still running.*missing await/s,
    );
    expect(third.message).toMatch(/^expectEpic was called while expectEpicAsync/);
    expect(await fourth).toMatch(/^exploreRuntime was called while expectEpicAsync/);
    await first;
    await slow();
  });
});

describe('work that waits for something real', () => {
  const silenceWith = (work: () => Promise<unknown>) =>
    rejectionOf(expectEpicAsync(answering(work), { actions: ['a', { a }], expected: '' }));

  it.each([
    ['the file system', () => readFile(__filename)],
    ['a real timer', () => reallySleep(20)],
    ['Web Crypto', () => crypto.subtle.digest('SHA-256', new Uint8Array(1))],
  ])('is named, with the place where it began: %s', async (name, work) => {
    const { message, cause } = await silenceWith(work);
    expect(message).toMatch(new RegExp(`${name}.*can't wait for real I/O.*createTestRuntime`, 's'));
    expect((cause as Error).stack).toContain('async-marbles.spec.ts');
  });

  it('is named for fetch, on a new connection or an open one', async () => {
    const server = createServer((_, response) => response.end());
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const get = async () =>
      (await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)).text();
    try {
      expect((await silenceWith(get)).message).toContain('a network request');
      await get();
      await sleep(20);
      expect((await silenceWith(get)).message).toContain('a network request');
      await get();
    } finally {
      server.closeAllConnections();
      server.close();
    }
  });

  it('is not mistaken for a time-out', async () => {
    const epic = asyncEpic(search, () => readFile(__filename).then(() => []), { timeout: 5 });
    const test = expectEpicAsync(epic, { actions: ['a', { a: request }], expected: '' });
    expect(await messageOf(test)).toContain('the file system');
  });

  it('is not confused with what the rest of the process does meanwhile', async () => {
    const reading = Promise.resolve().then(() => readFile(__filename));
    const epic = (action$: Observable<Action>) =>
      action$.pipe(
        ofType('a'),
        delay(5),
        map(() => b),
      );
    await expectEpicAsync(epic, { actions: ['a', { a }], expected: ['5ms b', { b }] });
    await reading;
  });
});
