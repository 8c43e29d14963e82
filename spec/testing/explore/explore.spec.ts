import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { asyncEpic, defineModule, defineReducer, ofType, type WorkContext } from 'epic-runtime';
import { exploreRuntime } from 'epic-runtime/testing';
import type { Action } from 'redux';
import * as rx from 'rxjs';
import { act, counter, fail } from '../../support/fixtures';
import { doubleSubmit, staleSearch, typed } from './races';
import { rejectionOf } from '../rejection';
import { search } from '../search';

interface Server {
  call: () => Promise<undefined>;
}
const [a, b] = [act('a'), act('b')];
const messageOf = async (test: Promise<void>) => (await rejectionOf(test)).message;

describe('a failure', () => {
  it('has the marbles, the order of events, the seed and a test, as the manual shows', async () => {
    const { message, stack } = await rejectionOf(
      exploreRuntime({
        ...staleSearch(false),
        actions: [typed('r'), typed('ri')],
        atEnd: ({ results }) => results[0] === 'ri',
        seed: 7,
      }),
    );
    const page = await readFile(path.join(__dirname, '../../../docs/testing/testing.md'), 'utf8');
    expect(message).toBe(/```text\n(atEnd returned false.*?)\n```/s.exec(page)![1]);
    expect(stack!.slice(`Error: ${message}\n`.length).split('\n')[0]).toContain('explore.spec.ts');
  });

  it('comes again with the seed that it prints', async () => {
    const seen: number[][] = [];
    const explore = (seed?: number) => {
      const times: number[] = [];
      seen.push(times);
      const always = () => void times.push(Date.now());
      return messageOf(exploreRuntime({ ...staleSearch(false), always, seed }));
    };
    const first = await explore();
    expect(await explore(Number(/seed (\d+)/.exec(first)![1]))).toBe(first);
    expect(seen[1]).toEqual(seen[0]);
  });

  it("has a thrown check's error as its cause", async () => {
    const { message, cause } = await rejectionOf(
      exploreRuntime({
        ...doubleSubmit(false),
        always: ({ orders }) => expect(orders).toBeLessThan(2),
      }),
    );
    expect(message).toMatch(/^always threw: .*toBeLessThan/);
    expect(cause).toHaveProperty('matcherResult');
  });

  it('says so when it takes no race, and keeps the actions that atEnd was written for', async () => {
    const test = exploreRuntime({
      modules: [counter('n', 'a')],
      actions: [a, a],
      atEnd: ({ n }) => n === 3,
    });
    expect(await messageOf(test)).toMatch(/It takes no race.*gaps: \[0, 0\]/s);
  });

  it("says so when the run can't be repeated", async () => {
    let runs = 0;
    const test = exploreRuntime({ modules: [], actions: [a], atEnd: () => ++runs !== 5 });
    expect(await messageOf(test)).toContain("It didn't fail again with the same timing");
  });
});

describe('what fails a run', () => {
  const careless = defineModule({
    name: 'careless',
    epic: (action$, _, { call }: Server) =>
      action$.pipe(ofType('a'), rx.mergeMap(call), rx.ignoreElements()),
  });

  it('any report, unless onError takes it', async () => {
    const test = (more: object) =>
      exploreRuntime({
        modules: [careless],
        dependencies: ({ reply }) => ({
          call: () => reply(undefined, { mayFail: new Error('offline') }),
        }),
        actions: [b, a, a],
        seed: 1,
        ...more,
      });
    expect(await messageOf(test({}))).toMatch(
      /^Unexpected epic failure.*offline.*actions: a-*\n.*failAfter: 0/s,
    );
    const onError = jest.fn();
    await test({ onError, atEnd: () => true, runs: 20 });
    expect(onError).toHaveBeenCalled();
  });

  it('a reducer that throws', async () => {
    const reducer = defineReducer(0).handleAction('b', () => fail('boom'));
    const test = exploreRuntime({
      modules: [defineModule({ name: 'm', reducer })],
      actions: [a, b, a],
    });
    expect(await messageOf(test)).toMatch(/^The app threw: boom.*gaps: \["skip", 0, "skip"\]/s);
  });

  it('`always`, on a state that lasts only from one action to the next', async () => {
    const blink = defineModule({
      name: 'lit',
      reducer: defineReducer(false).handleAction(['on', 'off'], (lit) => !lit),
      epic: (action$) =>
        action$.pipe(
          ofType('a'),
          rx.mergeMap(() => [act('on'), act('off')]),
        ),
    });
    await exploreRuntime({ modules: [blink], actions: [a], atEnd: ({ lit }) => !lit, runs: 5 });
    await rejectionOf(
      exploreRuntime({ modules: [blink], actions: [a], always: ({ lit }) => !lit }),
    );
  });
});

describe("the explorer aims at the app's own timers", () => {
  const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
  /** It goes wrong if `trigger` comes between `open` and `shut`. */
  const gate = (trigger: string) =>
    defineModule({
      name: 'gate',
      reducer: defineReducer<string>('shut')
        .handleAction(['open', 'shut'], (state, { type }) => (state === 'hit' ? state : type))
        .handleAction(trigger, (state) => (state === 'open' ? 'hit' : state)),
      epics: {
        timers: (action$) =>
          action$.pipe(
            ofType('a'),
            rx.mergeMap(() => [
              sleep(7000).then(() => act('open')),
              sleep(7003).then(() => act('shut')),
            ]),
            rx.mergeAll(),
          ),
        ask: (action$, _, { call }: Server) =>
          action$.pipe(
            ofType('a'),
            rx.mergeMap(call),
            rx.map(() => act('came')),
          ),
      },
    });

  it.each([
    ['an action', 'b', 'gaps: [0, 7000], replies: []'],
    ['a reply', 'came', 'gaps: [0, "skip"], replies: [7000]'],
  ])('and gets %s into a window of 3 ms, 7 s away', async (_, trigger, timing) => {
    const test = exploreRuntime({
      modules: [gate(trigger)],
      dependencies: ({ reply }) => ({ call: () => reply() }),
      actions: [a, b],
      always: (state) => state.gate !== 'hit',
      seed: 1,
    });
    expect(await messageOf(test)).toContain(timing);
  });

  it('and lets a reply miss its time-out', async () => {
    const work = (_: string, { dependencies }: WorkContext<Server>) =>
      dependencies.call().then(() => []);
    const test = exploreRuntime({
      modules: [
        defineModule({ name: 'm', epic: asyncEpic(search, work, { timeout: 10_000 }) }),
        counter('failures', 'failed'),
      ],
      dependencies: ({ reply }) => ({ call: () => reply() }),
      actions: [search.request('r')],
      atEnd: ({ failures }) => failures === 0,
      seed: 1,
    });
    expect(await messageOf(test)).toContain('replies: [10000]');
  });

  it('and finds an age that the app only compares', async () => {
    const aged = defineModule({
      name: 'aged',
      epic: (action$) =>
        action$.pipe(
          rx.map(() => Date.now()),
          rx.pairwise(),
          rx.filter(([then, now]) => now - then > 5000),
          rx.map(() => act('stale')),
        ),
    });
    const test = exploreRuntime({
      modules: [aged, counter('n', 'stale')],
      actions: [a, b],
      atEnd: ({ n }) => !n,
      seed: 1,
    });
    expect(await messageOf(test)).toContain('gaps: [0, 5001]');
  });
});

describe('an app that never rests', () => {
  const polling = (pause: number) =>
    defineModule({
      name: 'polling',
      reducer: defineReducer(false)
        .handleAction('poll', () => true)
        .handleAction('polled', () => false),
      epic: (_, __, { call }: Server) =>
        rx.defer(call).pipe(
          rx.map(() => act('polled')),
          rx.startWith(act('poll')),
          rx.repeat(pause ? { delay: pause } : {}),
        ),
    });
  const ticking = defineModule({
    name: 'ticking',
    epic: () => rx.interval(16).pipe(rx.map(() => act('tick'))),
  });

  it('is checked at the horizon, between two polls', async () => {
    const ends: number[] = [];
    await exploreRuntime({
      modules: [polling(1000)],
      dependencies: ({ reply }) => ({ call: () => reply() }),
      actions: [a],
      atEnd: (state) => ends.push(Date.now()) && !state.polling,
      horizon: 5000,
      runs: 30,
      seed: 1,
    });
    expect(Math.min(...ends)).toBeGreaterThanOrEqual(4000);
  });

  it.each([
    ['a long poll', polling(0)],
    ['a timer for each frame', ticking],
  ])('ends with the default settings, also with %s', async (_, restless) => {
    const atEnd = jest.fn();
    await exploreRuntime({
      modules: [restless],
      dependencies: ({ reply }) => ({ call: () => reply() }),
      actions: [a],
      atEnd,
      seed: 1,
    });
    expect(atEnd.mock.calls.length).toBeGreaterThan(10);
  });

  it('still has its race found and shrunk', async () => {
    const options = staleSearch(false);
    const slow = defineModule({
      name: 'clock',
      epic: () => rx.interval(1000).pipe(rx.map(() => act('tick'))),
    });
    const test = exploreRuntime({ ...options, modules: [...options.modules!, slow], seed: 1 });
    expect(await messageOf(test)).toMatch(
      /more, which aren't drawn.*raise the horizon.*300\], replies: \[301\]/s,
    );
  });

  it('is told apart from one that is only slow to rest', async () => {
    const chain = defineModule({
      name: 'chain',
      epic: (_, __, { call }: Server) =>
        rx.defer(call).pipe(
          rx.delay(40_000),
          rx.repeat(1),
          rx.map(() => act('done')),
        ),
    });
    await exploreRuntime({
      modules: [chain, counter('n', 'done')],
      dependencies: ({ reply }) => ({ call: () => reply() }),
      actions: [],
      atEnd: ({ n }) => n === 1,
      seed: 1,
    });
  });

  it('is refused if no time passes in its loop', async () => {
    const spinning = defineModule({
      name: 'spinning',
      epic: (action$) => action$.pipe(rx.mergeMap((action: Action) => Promise.resolve(action))),
    });
    expect(await messageOf(exploreRuntime({ modules: [spinning], actions: [a] }))).toMatch(
      /still busy.*no time passes/s,
    );
  });
});

it('makes the dependencies anew for each of the runs, and for one with no race', async () => {
  const dependencies = jest.fn(() => ({}));
  await exploreRuntime({ modules: [], dependencies, actions: [a], runs: 7 });
  expect(dependencies).toHaveBeenCalledTimes(8);
});

it("gives the runtime's advice once, and not for each run", async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const once = defineModule({
    name: 'once',
    epic: (action$) =>
      action$.pipe(
        rx.map(() => fail('Boom')),
        rx.catchError(() => [b]),
      ),
  });
  await exploreRuntime({ modules: [once], actions: [a], runs: 5 });
  expect(warn).toHaveBeenCalledTimes(1);
});

it.each<[string, object, RegExp]>([
  ['a misspelt field', { atend: () => false }, /got "atend"/],
  ['a creator for an action', { actions: [search.cancel] }, /If it is a creator, call it/],
  ['an async check', { atEnd: () => Promise.resolve(false) }, /atEnd to answer at once/],
  ['an async `always`', { always: () => Promise.resolve(false) }, /always to answer at once/],
  ['no runs', { runs: 0 }, /runs to be a whole number/],
  ['a seed that is no number', { seed: '1' }, /seed to be a whole number/],
  ['a horizon of 0', { horizon: 0 }, /horizon to be above 0/],
  ['a test that cannot fail', { onError: () => undefined }, /checks nothing/],
  ['a replay for other actions', { replay: { gaps: [0, 0], replies: [] } }, /one for each action/],
  [
    'a replay with a wrong time',
    { replay: { gaps: [0], replies: [-1] } },
    /number of milliseconds/,
  ],
  [
    'a misspelt option of reply',
    {
      dependencies: ({ reply }: { reply: (...given: unknown[]) => void }) =>
        reply(1, { mayfail: 1 }),
    },
    /got "mayfail"/,
  ],
  ['real I/O', { dependencies: () => void readFile(__filename) }, /can't wait for real I\/O/],
])('refuses %s', async (_, more, message) => {
  expect(await messageOf(exploreRuntime({ modules: [], actions: [a], ...more }))).toMatch(message);
});
