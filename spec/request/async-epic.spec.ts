import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineReducer,
  type AsyncEpicOptions,
  type AsyncFailure,
  type WorkContext,
} from 'epic-runtime';
import { applyMiddleware, combineReducers, legacy_createStore, type Action } from 'redux';
import { createEpicMiddleware } from 'redux-observable';
import { EMPTY, filter, map, NEVER, of, Subject, throwError, timer } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { collect, fail, inVirtualTime, settle, start } from '../support/fixtures';

const job = createAsyncAction('job', 'done', 'failed', 'cancel')<
  string,
  unknown,
  AsyncFailure,
  undefined
>();
const usual = defineReducer({ loading: false, error: '' })
  .handleAction(job.request, () => ({ loading: true, error: '' }))
  .handleAction(job.success, () => ({ loading: false, error: '' }))
  .handleAction(job.failure, (_, { payload }) => ({ loading: false, error: payload.name }));

type State = { job: ReturnType<typeof usual> };
type Options = AsyncEpicOptions<string, State, AsyncFailure>;
type Work = (payload: string, context: WorkContext) => unknown;

function setUp(work: Work, options?: Options) {
  const started = start([
    defineModule({ name: 'job', reducer: usual, epic: asyncEpic(job, work, options) }),
  ]);
  return { ...started, actions: collect(started.runtime.action$) };
}

const slowly: Work = (payload) => timer(4).pipe(map(() => payload));

function expectAnswers(options: Options, input: string, output: string, work = slowly) {
  inVirtualTime(({ hot, expectObservable, flush }) => {
    const { runtime } = setUp(work, options);
    hot(input).subscribe((letter) =>
      runtime.dispatch(letter === 'x' ? job.cancel() : job.request(letter)),
    );
    expectObservable(
      runtime.action$.pipe(
        filter(({ type }) => type === 'done' || type === 'failed'),
        map((action) => (action.type === 'done' ? (action as { payload?: unknown }).payload : 'F')),
      ),
    ).toBe(output);
    flush();
    if (!input.includes('x')) expect(runtime.getState().job.loading).toBe(false);
  });
}

describe('concurrency, none of which leaves the usual reducer loading', () => {
  it.each([
    [undefined, '------c'],
    ['switch', '------c'],
    ['merge', '----abc'],
    ['concat', '----a---b---c'],
    ['exhaust', '----a'],
  ] as const)('%s', (concurrency, output) => {
    expectAnswers({ concurrency }, 'abc', output);
  });

  it.each([
    ['switch', '-----bA'],
    ['concat', '----ab--A'],
    ['exhaust', '----ab'],
  ] as const)('%s applies to each key', (concurrency, output) => {
    expectAnswers({ concurrency, key: (letter) => letter.toLowerCase() }, 'abA', output);
  });

  it('cancel ends running and waiting work, and later requests are served', () => {
    const work = jest.fn(slowly);
    expectAnswers({ concurrency: 'concat' }, 'abxc', '-------c', work);
    expect(work.mock.calls.map(([payload]) => payload)).toEqual(['a', 'c']);
  });

  it('exhaust takes a request that the last answer prompted', async () => {
    const { runtime } = setUp((payload) => Promise.resolve(payload), { concurrency: 'exhaust' });
    const again = runtime.action$.pipe(filter(({ type }) => type === 'done')).subscribe(() => {
      again.unsubscribe();
      runtime.dispatch(job.request('b'));
    });
    runtime.dispatch(job.request('a'));
    await runtime.whenIdle();
    expect(runtime.getState().job.loading).toBe(false);
  });

  it('concat works off a long line of instant jobs without growing the stack', () => {
    const gate = new Subject<void>();
    const { runtime, actions, reports } = setUp(
      (payload) => (payload === 'first' ? gate : payload),
      { concurrency: 'concat' },
    );
    for (let n = 0; n < 20_000; n++) runtime.dispatch(job.request(n ? 'next' : 'first'));
    gate.next();
    gate.complete();
    expect([actions.filter(({ type }) => type === 'done').length, reports]).toEqual([20_000, []]);
  });
});

describe('work', () => {
  it.each<[string, Work, unknown]>([
    ['a value', () => 1, 1],
    ['an array, which is one value', () => [1, 2], [1, 2]],
    ['nothing', () => undefined, undefined],
    ['a Promise', () => Promise.resolve(1), 1],
    ['an Observable, whose last value counts', () => of(1, 2), 2],
  ])('may return %s', async (_, work, result) => {
    await expect(setUp(work).runtime.request(job, 'a')).resolves.toEqual(result);
  });

  it('gets the request, the state and the dependencies, and its signal stays open after success', async () => {
    const work = jest.fn<unknown, Parameters<Work>>(() => 1);
    const dependencies = { api: 1 };
    const runtime = createRuntime({
      modules: [defineModule({ name: 'job', reducer: usual, epic: asyncEpic(job, work) })],
      dependencies,
    });
    await runtime.request(job, 'a');
    const [payload, context] = work.mock.calls[0]!;
    expect([payload, context.action, context.dependencies, context.signal.aborted]).toEqual([
      'a',
      job.request('a'),
      dependencies,
      false,
    ]);
    expect({ ...context }.signal).toBe(context.signal);
    expect(context.state$.value).toBe(runtime.getState());
  });

  it('learns from its signal why it was aborted', () => {
    const signals: AbortSignal[] = [];
    const { runtime } = setUp((_, { signal }) => (signals.push(signal), NEVER));
    [job.request('a'), job.request('b'), job.cancel()].forEach(runtime.dispatch);
    runtime.dispatch(job.request('c'));
    runtime.dispose();
    expect(signals.map(({ reason }) => String(reason))).toEqual([
      'AbortError: "job" was superseded by a newer one.',
      'AbortError: "job" was cancelled.',
      'AbortError: "job" was aborted: its epic stopped.',
    ]);
  });

  it("has the request's meta carried over to success and failure", () => {
    const { runtime, actions } = setUp((payload) => payload === 'good' || fail('bad'));
    for (const payload of ['good', 'bad'])
      runtime.dispatch({ ...job.request(payload), meta: { payload } });
    expect(
      actions.map((action) => (action as { meta?: { payload: string } }).meta?.payload),
    ).toEqual(['good', 'good', 'bad', 'bad']);
  });
});

describe('each of these gives a failure, and the next request is served', () => {
  const onBad =
    <Value>(bad: () => Value, good: Value) =>
    (payload: string) =>
      payload === 'bad' ? bad() : good;
  const thrown = { name: 'Error', message: 'thrown' };

  it.each<[string, Work, Options, object]>([
    ['work that throws', onBad(() => fail('thrown'), 1), {}, thrown],
    [
      'work that rejects with a string',
      onBad<unknown>(() => Promise.reject('thrown'), 1),
      {},
      thrown,
    ],
    [
      'work that rejects with nothing',
      onBad<unknown>(() => Promise.reject(undefined), 1),
      {},
      { name: 'Error', message: 'Failed with undefined' },
    ],
    [
      'work that rejects with a bare object',
      onBad<unknown>(() => Promise.reject({ status: 1 }), 1),
      {},
      { name: 'Error', message: 'Failed with { status }' },
    ],
    [
      'work that completes with no value',
      onBad<unknown>(() => EMPTY, 1),
      {},
      { name: 'Error', message: 'The work for "job" completed with no value.' },
    ],
    ['a key that throws', () => 1, { key: onBad(() => fail('thrown'), 1) }, thrown],
    ['a condition that throws', () => 1, { condition: onBad(() => fail('thrown'), true) }, thrown],
    [
      'a retry delay that throws',
      onBad(() => fail('first'), 1),
      { retry: { delay: () => fail('thrown') } },
      thrown,
    ],
    [
      'a retry delay that ends',
      onBad(() => fail('thrown'), 1),
      { retry: { delay: () => EMPTY } },
      thrown,
    ],
  ])('%s', async (_, work, options, failure) => {
    const { runtime, actions, reports } = setUp(work, options);
    const [bad] = await Promise.allSettled([runtime.request(job, 'bad')]);
    await expect(runtime.request(job, 'good')).resolves.toBe(1);
    expect([bad.status, actions[1], reports]).toEqual([
      'rejected',
      { type: 'failed', payload: failure },
      [],
    ]);
  });

  it('a mapError that throws, which is reported too', async () => {
    const { runtime, actions, reports } = setUp(
      onBad(() => fail('thrown'), 1),
      { mapError: () => fail('mapping') },
    );
    await expect(runtime.request(job, 'bad')).rejects.toThrow('thrown');
    await expect(runtime.request(job, 'good')).resolves.toBe(1);
    expect(actions[1]).toEqual(job.failure(thrown));
    expect(reports).toEqual([
      {
        error: new Error('mapping'),
        phase: 'epic',
        module: 'job',
        epic: 'job',
        action: job.request('bad'),
      },
    ]);
  });
});

it('puts what mapError returns into failure', () => {
  const { runtime, actions } = setUp(() => fail('raw'), {
    mapError: (error) => ({ name: 'Mine', message: String(error) }),
  });
  runtime.dispatch(job.request('a'));
  expect(actions[1]).toEqual(job.failure({ name: 'Mine', message: 'Error: raw' }));
});

describe('retry and timeout', () => {
  const failing =
    (times: number): Work =>
    (payload) =>
      times-- > 0 ? throwError(() => new Error('no')) : of(payload);

  it('a count retries at once, and no more often', () => {
    expectAnswers({ retry: 2 }, 'a', 'a', failing(2));
    expectAnswers({ retry: 2 }, 'a', 'F', failing(3));
  });

  it('a delay may be a number, or a function of the error and the count', () => {
    expectAnswers({ retry: { delay: 3 } }, 'a', '------a', failing(2));
    expectAnswers(
      { retry: { count: 5, delay: (_, count) => timer(count * 2) } },
      'a',
      '------a',
      failing(2),
    );
  });

  it("thousands of instant failures don't grow the stack", () => {
    expectAnswers({ retry: 5000 }, 'a', 'a', failing(5000));
  });

  it('a cancel between tries ends them', () => {
    expectAnswers({ retry: { delay: 3 } }, 'ax', '', failing(1));
  });

  it('the time-out is for each try', () => {
    expectAnswers({ timeout: 3, retry: 1 }, 'a', '------F');
  });
});

describe('condition', () => {
  it('keeps a skipped request from the reducers, so that nothing is left loading', async () => {
    const work = jest.fn();
    const { runtime, actions } = setUp(work, { condition: () => false });
    runtime.dispatch(job.request('a'));
    await expect(runtime.request(job, 'a')).rejects.toMatchObject({
      name: 'AbortError',
      message: '"job" was skipped by its condition.',
    });
    expect([runtime.getState().job, actions, work.mock.calls]).toEqual([
      { loading: false, error: '' },
      [],
      [],
    ]);
  });

  it('is asked once, about the state before the request', () => {
    const condition = jest.fn((_: string, state: State) => !state.job.loading);
    expectAnswers({ condition }, 'ab---c', '----a----c');
    expect(condition).toHaveBeenCalledTimes(3);
  });

  it('of one epic leaves the request to another that wants it', async () => {
    const epics = {
      no: asyncEpic(job, () => 'no', { condition: () => false }),
      yes: asyncEpic(job, () => 'yes'),
    };
    const { runtime } = start([defineModule({ name: 'job', epics })]);
    const actions = collect(runtime.action$);
    await expect(runtime.request(job, 'a')).resolves.toBe('yes');
    expect(actions).toEqual([job.request('a'), job.success('yes')]);
  });
});

describe('under plain redux-observable', () => {
  function plainStore(options?: Options) {
    const epics = createEpicMiddleware<Action, Action, State, unknown>();
    const store = legacy_createStore(combineReducers({ job: usual }), applyMiddleware(epics));
    epics.run(asyncEpic(job, (payload) => Promise.resolve(payload), options));
    store.dispatch(job.request('a'));
    return store;
  }

  it('it is an ordinary epic', async () => {
    const store = plainStore();
    expect(store.getState().job.loading).toBe(true);
    await settle();
    expect(store.getState().job).toEqual({ loading: false, error: '' });
  });

  it('a skipped request has been reduced, so it is answered with an AbortError', () => {
    expect(plainStore({ condition: () => false }).getState().job).toEqual({
      loading: false,
      error: 'AbortError',
    });
  });
});

it.each<[() => unknown, RegExp]>([
  [
    () => asyncEpic(createAsyncAction('a', 'b', 'c') as never, () => 1 as never),
    /got a function.*second call/,
  ],
  [() => asyncEpic(job, undefined as never), /work for "job" to be a function/],
  [
    () => asyncEpic(job, () => 1, { concurrency: 'newest' as never }),
    /switch, merge, concat or exhaust, but got "newest"/,
  ],
  [() => asyncEpic(job, () => 1, { timeout: -1 }), /timeout to be above 0/],
  [() => asyncEpic(job, () => 1, { retry: true as never }), /retry to be a count/],
  [() => asyncEpic(job, () => 1, { key: 'id' as never }), /key to be a function/],
  [() => asyncEpic(job, () => 1, { retries: 1 } as never), /got "retries"/],
])('refuses a mistake in its arguments: %#', (attempt, message) => {
  expect(attempt).toThrow(message);
});
