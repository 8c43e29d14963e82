import {
  asyncEpic,
  composeRuntimes,
  createRuntime,
  defineModule,
  defineRequest,
  isFailure,
  type AsyncFailure,
} from 'epic-runtime';
import { createServer, type AddressInfo } from 'node:net';
import { filter, map, NEVER } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { act, collectTypes, counter, fail, messageOf, settle, start } from '../support/fixtures';
import { outcomeOf, runRequest } from './set-up';

describe('onFailure', () => {
  it('hears a failure that the status never shows', () => {
    const onFailure = jest.fn();
    const { ask, reject, finish, status } = runRequest({ concurrency: 'concat', onFailure });
    ask('a', 'b');
    reject('a');
    expect(status()).toBe('pending');
    finish('b');
    expect(onFailure.mock.calls).toEqual([[new Error('no a'), { name: 'job', input: 'a' }]]);
  });

  it('gets what was thrown, once, whatever retries, joins and mapError make of it', async () => {
    const [onFailure, thrown] = [jest.fn(), new Error('no')];
    const job = defineRequest({
      name: 'job',
      concurrency: 'join',
      retry: 2,
      mapError: () => 0,
      onFailure,
      work: () => Promise.reject(thrown),
    });
    const { runtime } = start([job]);
    await Promise.allSettled([runtime.request(job), runtime.request(job)]);
    expect(onFailure).toHaveBeenCalledTimes(1);
    expect(onFailure.mock.calls[0]).toContain(thrown);
  });

  it("isn't called for a failure that a cancel overtakes", () => {
    const onFailure = jest.fn();
    const { runtime, job, ask, reject, seen } = runRequest({ onFailure });
    runtime.action$.subscribe(
      ({ type }) => type === 'go' && (reject('a'), runtime.dispatch(job.cancel())),
    );
    ask('a');
    runtime.dispatch(act('go'));
    expect([seen().at(-1), onFailure.mock.calls]).toEqual(['aborted a', []]);
  });

  it('is called once when the failure resets the runtime, also through a composite', async () => {
    const onFailure = jest.fn();
    const job = defineRequest({ name: 'job', onFailure, work: () => fail('401') });
    const app = composeRuntimes({
      member: createRuntime({ modules: [job], resetOn: [job.failure] }),
    });
    await outcomeOf(app.request(job));
    expect(onFailure).toHaveBeenCalledTimes(1);
  });

  it.each([() => fail('monitor'), () => Promise.reject(new Error('monitor'))])(
    'has its own failure reported: %#',
    async (onFailure) => {
      const { ask, reject, reports, status } = runRequest({ onFailure });
      ask('a');
      reject('a');
      await settle();
      expect([reports.map(messageOf), status()]).toEqual([['monitor'], 'failure']);
    },
  );

  it("names an asyncEpic by its request's type", () => {
    const onFailure = jest.fn();
    const save = createAsyncAction('save', 'saved', 'failed')<number, never, AsyncFailure>();
    const epic = asyncEpic(save, () => fail('no'), { onFailure });
    start([defineModule({ name: 'saver', epic })]).runtime.dispatch(save.request(1));
    expect(onFailure).toHaveBeenCalledWith(new Error('no'), { name: 'save', input: 1 });
  });
});

describe('isFailure', () => {
  it('lets one epic answer the 401 of any request', () => {
    const failing = (name: string, code: number) =>
      defineRequest({
        name,
        work: () => {
          throw Object.assign(new Error(), { code });
        },
      });
    const requests = [failing('a', 401), failing('b', 500), failing('c', 401)];
    const auth = defineModule({
      name: 'auth',
      requires: requests,
      epic: (action$) =>
        action$.pipe(
          filter(isFailure),
          filter(({ payload }) => payload.code === 401),
          map(() => act('out')),
        ),
    });
    const { runtime } = start([auth]);
    const types = collectTypes(runtime.action$);
    for (const { request } of requests) runtime.dispatch(request());
    expect(types.filter((type) => !type.endsWith('request'))).toEqual([
      'a/failure',
      'out',
      'b/failure',
      'c/failure',
      'out',
    ]);
  });

  it('knows one that came through JSON, and nothing that only looks like one', () => {
    const job = defineRequest({ name: 'job', work: () => 1 });
    expect(isFailure(JSON.parse(JSON.stringify(job.failure({ name: 'Error', message: '' }))))).toBe(
      true,
    );
    const others = [
      job.success(1),
      job.aborted(),
      act('mine/failure'),
      { type: 'a/failure', meta: { id: 1 } },
      null,
    ];
    expect(others.filter(isFailure)).toEqual([]);
  });
});

describe('withDefaults', () => {
  it('gives its options to each request, which may override them', async () => {
    const onFailure = jest.fn();
    const api = defineRequest
      .withDefaults({ timeout: 1, mapError: () => 'first' })
      .withTypes()
      .withDefaults({ onFailure, mapError: () => 'default' });
    const slow = api({ name: 'slow', work: () => NEVER });
    const own = api({ name: 'own', work: () => fail('no'), mapError: () => 7 });
    const { runtime } = start([slow, own]);
    expect(
      await Promise.all([outcomeOf(runtime.request(slow)), outcomeOf(runtime.request(own))]),
    ).toEqual(['TimeoutError', 'Error']);
    const state = runtime.getState();
    expect([state.slow.error, state.own.error, onFailure.mock.calls.length]).toEqual([
      'default',
      7,
      2,
    ]);
  });

  it('takes the options of a module too, and leaves defineRequest as it was', () => {
    const session = counter('session', 'in');
    const api = defineRequest.withDefaults({ requires: [session], onRelease: 'stay' });
    expect(api({ name: 'a', work: () => 1 })).toMatchObject({
      requires: [session],
      onRelease: 'stay',
    });
    expect(defineRequest({ name: 'b', work: () => 1 }).requires).toBeUndefined();
  });

  it.each([
    [{ timeout: -1 }, /timeout to be above 0/],
    [{ onFailure: 'log' }, /onFailure to be a function/],
    [{ retries: 2 }, /got "retries"/],
    [{ name: 'a' }, /other than name and work in withDefaults/],
    [undefined, /in withDefaults, but got undefined/],
  ])('refuses %p at once', (defaults, message) => {
    expect(() => defineRequest.withDefaults(defaults as never)).toThrow(message);
  });
});

describe("a bug in a request's work", () => {
  async function warningsOf(work: () => unknown, options?: Parameters<typeof start>[1]) {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const inner = defineRequest({ name: 'inner', work, mapError: () => 0 });
    const outer = defineRequest({
      name: 'outer',
      requires: [inner],
      work: (_: null, { request }) => request(inner),
    });
    const { runtime } = start([outer], options);
    await outcomeOf(runtime.request(outer, null));
    await outcomeOf(runtime.request(inner));
    return warn.mock.calls as [string, string, Error][];
  }
  const readsNothing = () => (undefined as unknown as { fetchUser: number }).fetchUser;

  it('is printed once, with its stack', async () => {
    const [[, message, error] = [], ...more] = await warningsOf(readsNothing);
    expect([message, error?.stack, more]).toEqual([
      expect.stringContaining('"inner"'),
      expect.stringContaining('readsNothing'),
      [],
    ]);
  });

  it("isn't printed without advice, or in production", async () => {
    expect(await warningsOf(readsNothing, { checks: { advice: false } })).toEqual([]);
    jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV: 'production' });
    expect(await warningsOf(readsNothing)).toEqual([]);
  });

  it("isn't what a dropped connection is taken for", async () => {
    const server = createServer((socket) => socket.once('data', () => socket.destroy()));
    await new Promise<void>((ready) => server.listen(0, '127.0.0.1', ready));
    const call = () => fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
    expect(await outcomeOf(call())).toBe('TypeError');
    expect(await warningsOf(call)).toEqual([]);
    server.close();
  });

  it.each([
    new TypeError('Failed to fetch'),
    new TypeError('NetworkError when attempting to fetch resource.'),
    new TypeError('Load failed'),
    new TypeError('Network request failed'),
    new SyntaxError('Unexpected token < in JSON'),
    new Error('404'),
    'a string',
    { name: 'TypeError', message: 'Failed to fetch', stack: null },
    404,
  ])("isn't what %s is taken for", async (error) => {
    expect(await warningsOf(() => Promise.reject(error))).toEqual([]);
  });
});
