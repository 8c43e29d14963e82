import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import {
  composeRuntimes,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
} from 'epic-runtime';
import type { Action, StoreEnhancer } from 'redux';
import { getType, isActionOf } from 'typesafe-actions';
import { act, collect, fail, start } from '../support/fixtures';
import { brief, manualRequest, outcomeOf, runRequest } from './set-up';

const IDLE = { status: 'idle', error: null };
const PENDING = { status: 'pending', error: null };
const failed = (message: string) => ({ status: 'failure', error: { name: 'Error', message } });
const firstLetter = (input: string) => input.charAt(0);

describe('its creators', () => {
  const { job } = manualRequest();

  it('are pure, and each ending has the input', () => {
    expect([
      job.request('a'),
      job.success('A', 'a'),
      job.aborted('a'),
      job.progress(1, 'a'),
      job.cancel(),
    ]).toStrictEqual([
      { type: 'job/request', payload: 'a' },
      { type: 'job/success', payload: 'A', meta: { input: 'a' } },
      { type: 'job/aborted', payload: 'a', meta: { input: 'a' } },
      { type: 'job/progress', payload: 1, meta: { input: 'a' } },
      { type: 'job/cancel' },
    ]);
  });

  it("are typesafe-actions' own kind", () => {
    expect([getType(job.failure), isActionOf(job.request, job.request('a'))]).toEqual([
      'job/failure',
      true,
    ]);
  });

  it("carry a caller's meta beside the input", async () => {
    const { runtime, job, finish, actions } = runRequest();
    const result = runtime.request(job, 'a', { meta: { from: 'box', input: 'forged' } });
    finish('a');
    await result;
    expect(actions[1]).toEqual({
      type: 'job/success',
      payload: 'A',
      meta: { from: 'box', input: 'a' },
    });
  });
});

describe('its status', () => {
  it('is pending until the last request has ended, and then what that one left', () => {
    const { runtime, job, ask, finish, reject } = runRequest();
    const slices = collect(
      runtime.select(
        job,
        ({ status, error }) => ({ status, error }),
        (a, b) => a.status === b.status,
      ),
    );
    ask('a', 'b');
    finish('a');
    reject('b');
    ask('c');
    finish('c');
    ask('d');
    runtime.dispatch(job.cancel());
    expect(slices).toEqual([
      IDLE,
      PENDING,
      failed('no b'),
      PENDING,
      { status: 'success', error: null },
      PENDING,
      IDLE,
    ]);
  });

  it('has only a status and an error without a key', () => {
    const { runtime, ask } = runRequest();
    ask('a', 'b');
    expect(runtime.getState().job).toStrictEqual(PENDING);
  });

  it('lists each key that is pending or has failed', () => {
    const { runtime, ask, finish, reject } = runRequest({
      key: (input) => input.replace(/\d/, ''),
    });
    ask('a1', 'a2', 'b', 'c', '__proto__');
    finish('a1');
    reject('b');
    finish('c');
    expect(Object.entries(runtime.getState().job.byKey)).toEqual([
      ['a', PENDING],
      ['b', failed('no b')],
      ['__proto__', PENDING],
    ]);
    finish('a2');
    finish('__proto__');
    expect(runtime.getState().job).toEqual({
      status: 'success',
      error: null,
      byKey: { b: failed('no b') },
    });
  });

  it('keeps each past slice as it was, however many keys there are', () => {
    const { runtime, job, ask, finish } = runRequest({ key: String });
    const slices = collect(runtime.select(job));
    const inputs = Array.from({ length: 200 }, (_, n) => `k${n}`);
    ask(...inputs);
    inputs.forEach(finish);
    expect(slices.map(({ byKey }) => Object.keys(byKey))).toEqual([
      ...inputs.map((_, n) => inputs.slice(0, n)),
      ...inputs.map((_, n) => inputs.slice(n)),
      [],
    ]);
    expect(structuredClone(slices[200])).toEqual(JSON.parse(JSON.stringify(slices[200])));
  });

  it.each([
    ['as JSON', (state: object) => JSON.parse(JSON.stringify(state)) as object],
    ['as it is', (state: object) => state],
  ])('is not pending when a state with work in flight is preloaded %s', (_, carry) => {
    const { runtime, job, ask, reject } = runRequest({ key: firstLetter });
    ask('a', 'b', 'c');
    reject('b');
    const preloadedState = carry(runtime.getState());
    const late = createRuntime({ modules: [], preloadedState });
    late.add(job);
    const expected = { job: { ...IDLE, byKey: { b: failed('no b') } } };
    expect([createRuntime({ modules: [job], preloadedState }).getState(), late.getState()]).toEqual(
      [expected, expected],
    );
  });

  it.each([null, 'pending', { status: 'loading' }])(
    'starts afresh from the damaged slice %p',
    (slice) => {
      const { job } = manualRequest({ key: firstLetter });
      expect(
        createRuntime({ modules: [job], preloadedState: { job: slice as never } }).getState().job,
      ).toEqual({ ...IDLE, byKey: {} });
    },
  );

  it('is replayed by DevTools, and comes right at the next ending after a skipped one', () => {
    const { runtime, ask, finish, status } = runRequest(
      {},
      { devTools: instrument() as StoreEnhancer },
    );
    const { liftedStore } = runtime as unknown as EnhancedStore<unknown, Action, null>;
    ask('a', 'b');
    finish('a');
    finish('b');
    const at = (index: number) => (
      liftedStore.dispatch(ActionCreators.jumpToState(index)),
      status()
    );
    expect([0, 1, 2, 3, 4].map(at)).toEqual(['idle', 'pending', 'pending', 'pending', 'success']);
    liftedStore.dispatch(ActionCreators.toggleAction(3));
    ask('c');
    finish('c');
    expect(status()).not.toBe('pending');
  });
});

describe('as a module', () => {
  it('is loaded by requires, and its work reads what it requires', async () => {
    const user = defineModule({ name: 'user', reducer: defineReducer({ token: 't' }) });
    const apiRequest = defineRequest.withTypes<{ dependencies: { sign(text: string): string } }>();
    const sign = apiRequest({
      name: 'sign',
      requires: [user],
      work: (_: undefined, { dependencies, state$ }) => dependencies.sign(state$.value.user.token),
    });
    const runtime = createRuntime({
      modules: [defineModule({ name: 'page', requires: [sign] })],
      dependencies: { sign: (text: string) => `${text}!` },
    });
    await expect(runtime.request(sign)).resolves.toBe('t!');
  });

  it('loads again on a page that was left in mid-request', async () => {
    const { job, finish } = manualRequest({
      condition: (_, state) => (state as { job: typeof IDLE }).job.status !== 'pending',
    });
    const { runtime } = start([]);
    const visit = runtime.add(job);
    runtime.dispatch(job.request('a'));
    visit.release();
    expect(runtime.getState()).toMatchObject({ job: IDLE });
    runtime.add(job);
    const result = runtime.request(job, 'b');
    finish('b');
    await expect(result).resolves.toBe('B');
  });

  it('rolls back only the first of two optimistic adds', () => {
    const { job, finish, reject } = manualRequest();
    const reducer = defineReducer<string[]>([])
      .handleAction(job.request, (items, { payload }) => [...items, payload])
      .handleAction([job.failure, job.aborted], (items, { meta }) =>
        items.filter((item) => item !== meta.input),
      );
    const { runtime } = start([defineModule({ name: 'items', requires: [job], reducer })]);
    runtime.dispatch(job.request('a'));
    runtime.dispatch(job.request('b'));
    reject('a');
    finish('b');
    expect(runtime.getState().items).toEqual(['b']);
  });

  it('is asked through a composite, and keeps it busy', async () => {
    const { runtime, job, finish } = runRequest();
    const app = composeRuntimes({ runtime, other: start([]).runtime });
    const result = app.request(job, 'a');
    await expect(outcomeOf(app.whenIdle({ timeout: 1 }))).resolves.toBe('TimeoutError');
    finish('a');
    expect([await result, app.getState().runtime.job.status]).toEqual(['A', 'success']);
  });

  it.each<[object, RegExp]>([
    [{ work: fail }, /module with a name in defineRequest/],
    [{ name: 'x' }, /work for "x\/request"/],
    [{ name: 'x', work: fail, concurency: 2 }, /"concurency"/],
    [{ name: 'x', work: fail, concurrency: 0 }, /concurrency to be a count/],
    [{ name: 'x', work: fail, concurrency: 1.5 }, /concurrency to be a count/],
    [{ name: 'x', work: fail, cancelOn: 'left' }, /cancelOn to be an array/],
    [{ name: 'x', work: fail, cancelOn: [undefined] }, /creator in cancelOn/],
    [{ name: 'x', work: fail, cancelOn: ['x/request'] }, /leave out the request itself/],
    [{ name: 'x', work: fail, requires: [undefined] }, /requires of "x"/],
  ])('refuses %p', (definition, message) => {
    expect(() => defineRequest(definition as never)).toThrow(message);
  });
});

describe('concurrency', () => {
  it('runs all by default', () => {
    const { ask, started } = runRequest();
    ask('a', 'b');
    expect(started()).toEqual(['a', 'b']);
  });

  it.each([
    ['switch', ['request a', 'request b', 'aborted a'], ['a', 'b']],
    ['exhaust', ['request a', 'request b', 'aborted b'], ['a']],
  ] as const)(
    '%s aborts the loser, and stays pending for the winner',
    (concurrency, actions, works) => {
      const { ask, seen, started, status } = runRequest({ concurrency });
      ask('a', 'b');
      expect([seen(), started(), status()]).toEqual([actions, works, 'pending']);
    },
  );

  it('as a number lets the rest wait in order, for each key', () => {
    const { ask, started, finish, reject } = runRequest({ concurrency: 2, key: firstLetter });
    ask('a1', 'a2', 'a3', 'a4', 'b1');
    expect(started()).toEqual(['a1', 'a2', 'b1']);
    reject('a2');
    expect(started().slice(3)).toEqual(['a3']);
    finish('a3');
    expect(started().slice(4)).toEqual(['a4']);
  });

  it('starts waiting work with the state that the one before it left', () => {
    const seen: unknown[] = [];
    const add = defineRequest({
      name: 'add',
      concurrency: 1,
      work: (_: undefined, { state$ }) => void seen.push((state$.value as { n?: number }).n),
    });
    const burst = defineModule({
      name: 'n',
      requires: [add],
      reducer: defineReducer(0).handleAction(add.success, (n) => n + 1),
      epic: (() => [add.request(), add.request()]) as never,
    });
    start([burst]);
    expect(seen).toEqual([0, 1]);
  });

  describe('join', () => {
    it('keeps a request from the reducers, and gives its caller the outcome of the one in flight', async () => {
      const { runtime, job, finish, reject, seen } = runRequest({
        concurrency: 'join',
        key: firstLetter,
      });
      const results = ['a1', 'a2', 'b1', 'b2'].map((input) =>
        outcomeOf(runtime.request(job, input)),
      );
      finish('a1');
      reject('b1');
      expect([await Promise.all(results), seen()]).toEqual([
        ['A1', 'A1', 'Error', 'Error'],
        ['request a1', 'request b1', 'success a1', 'failure b1'],
      ]);
    });

    it('aborts the work only when its last caller has left', async () => {
      const { runtime, job, contextOf, seen } = runRequest({ concurrency: 'join' });
      const controllers = [new AbortController(), new AbortController()];
      const results = controllers.map(({ signal }) =>
        outcomeOf(runtime.request(job, 'a', { signal })),
      );
      controllers[0]!.abort();
      expect([await results[0], contextOf('a').signal.aborted]).toEqual(['AbortError', false]);
      controllers[1]!.abort();
      expect([await results[1], contextOf('a').signal.aborted, seen()]).toEqual([
        'AbortError',
        true,
        ['request a', 'aborted a'],
      ]);
    });

    it('advises a key when different inputs are joined', () => {
      const warn = jest.spyOn(console, 'warn').mockImplementation();
      const { ask } = runRequest({ concurrency: 'join' });
      ask('a', 'a');
      expect(warn).not.toHaveBeenCalled();
      ask('b');
      expect(warn).toHaveBeenCalledWith('%s', expect.stringContaining('different input'));
    });

    it('counts a plain dispatch as a caller that stays', async () => {
      const { runtime, job, ask, finish, status } = runRequest({ concurrency: 'join' });
      const controller = new AbortController();
      const result = outcomeOf(runtime.request(job, 'a', controller));
      ask('a');
      controller.abort();
      finish('a');
      expect([await result, status()]).toEqual(['AbortError', 'success']);
    });
  });
});

describe('cancelling', () => {
  it('ends one key with an input, and all without', () => {
    const { runtime, job, ask, seen } = runRequest({ key: firstLetter });
    ask('a1', 'a2', 'b', 'c');
    runtime.dispatch(job.cancel('a9'));
    runtime.dispatch(job.cancel());
    expect(seen().slice(4)).toEqual([
      'cancel a9',
      'aborted a1',
      'aborted a2',
      'cancel',
      'aborted b',
      'aborted c',
    ]);
  });

  it('ends all on cancelOn, whatever its payload, and starts none that waited', () => {
    const { runtime, ask, seen, started } = runRequest({
      key: firstLetter,
      concurrency: 1,
      cancelOn: ['left'],
    });
    ask('a1', 'a2', 'b');
    runtime.dispatch({ type: 'left', payload: 'a' });
    expect([seen().slice(4), started()]).toEqual([
      ['aborted a1', 'aborted a2', 'aborted b'],
      ['a1', 'b'],
    ]);
  });
});

describe('the context', () => {
  it('sends progress, but none after the ending', () => {
    const { ask, finish, contextOf, seen } = runRequest();
    ask('a');
    contextOf('a').progress(0.5);
    finish('a');
    contextOf('a').progress(1);
    expect(seen()).toEqual(['request a', 'progress a', 'success a']);
  });

  it('sends no progress that a cancel has overtaken', () => {
    const { runtime, job, ask, contextOf, seen } = runRequest();
    ask('a');
    runtime.action$.subscribe(({ type }) => {
      if (type !== 'go') return;
      contextOf('a').progress(0.5);
      runtime.dispatch(job.cancel());
    });
    runtime.dispatch(act('go'));
    expect(seen()).toEqual(['request a', 'go', 'cancel', 'aborted a']);
  });

  it('awaits another request, which is aborted with its own', async () => {
    const { job, finish, contextOf } = manualRequest();
    const outer = defineRequest({
      name: 'outer',
      requires: [job],
      work: (input: string, { request }) => request(job, input),
    });
    const { runtime } = start([outer]);
    const trace = collect(runtime.trace$);
    const results = ['a', 'b'].map((input) => outcomeOf(runtime.request(outer, input)));
    finish('a');
    await results[0];
    runtime.dispatch(outer.cancel());
    expect([await Promise.all(results), contextOf('b').signal.aborted]).toEqual([
      ['A', 'AbortError'],
      true,
    ]);
    expect(trace.map(({ action, cause }) => [brief(action), cause]).slice(1, 2)).toEqual([
      ['request a', 1],
    ]);
    expect(runtime.getState()).toMatchObject({ job: IDLE, outer: IDLE });
  });

  it('refreshes a token once for five calls that are refused together, and repeats them all', async () => {
    let token = 'old';
    const renew = jest.fn(() => Promise.resolve().then(() => (token = 'new')));
    const get = (id: number) =>
      token === 'new' ? Promise.resolve(id) : Promise.reject(new Error('401'));
    const refresh = defineRequest({ name: 'refresh', concurrency: 'join', work: renew });
    const load = defineRequest({
      name: 'load',
      requires: [refresh],
      work: (id: number, { request }) => get(id).catch(() => request(refresh).then(() => get(id))),
    });
    const { runtime } = start([load]);
    await expect(
      Promise.all([1, 2, 3, 4, 5].map((id) => runtime.request(load, id))),
    ).resolves.toEqual([1, 2, 3, 4, 5]);
    expect(renew).toHaveBeenCalledTimes(1);
  });
});

it("keeps the context's id through a spread and a rest pattern", async () => {
  const pay = defineRequest({
    name: 'pay',
    work(_: undefined, context) {
      const { signal, ...rest } = context;
      return [context.id, { ...context }.id, rest.id, signal.aborted] as const;
    },
  });
  const [id, ...others] = await createRuntime({ modules: [pay] }).request(pay);
  expect([id.length > 8, ...others]).toEqual([true, id, id, false]);
});
