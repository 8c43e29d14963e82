import { asyncEpic, composeRuntimes, defineModule, defineRequest, type Module } from 'epic-runtime';
import { concat, of, throwError, type RetryConfig } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { act, collect, counter, fail, messageOf, settle, start } from '../support/fixtures';

const ask = (job: ReturnType<typeof defineRequest>, options?: Parameters<typeof start>[1]) => {
  const { runtime, reports } = start([job as Module], options);
  return { runtime, reports, result: runtime.request(job, undefined) };
};

describe('meta', () => {
  it('never reaches a payload creator', async () => {
    const search = createAsyncAction(
      ['search', (query: string, page: number = 1) => ({ query, page })],
      ['found', (hits: object, append: boolean = false) => ({ hits, append })],
      ['failed', (error: unknown) => error],
    )();
    const { runtime } = start([
      defineModule({ name: 'm', epic: asyncEpic(search, (payload) => payload as object) }),
    ]);
    await expect(runtime.request(search, 'rivers', { meta: 'mine' })).resolves.toEqual({
      hits: { query: 'rivers', page: 1 },
      append: false,
    });
  });

  it('still reaches a meta creator', async () => {
    const load = createAsyncAction(
      ['load', (id: number) => id, (_: number, meta?: string) => ({ wrapped: meta })] as never,
      'loaded',
      'failed',
    )<never, number, unknown>();
    const { runtime } = start([defineModule({ name: 'm', epic: asyncEpic(load, () => 1) })]);
    const actions = collect(runtime.action$);
    await runtime.request(load, 1 as never, { meta: 'mine' });
    expect(actions[0]).toEqual({ type: 'load', payload: 1, meta: { wrapped: 'mine' } });
  });
});

it('awaits a result that has both then and subscribe', async () => {
  const both = {
    then: (resolve: (value: string) => void) => resolve('awaited'),
    subscribe: () => fail('subscribed'),
  };
  await expect(ask(defineRequest({ name: 'job', work: () => both }) as never).result).resolves.toBe(
    'awaited',
  );
});

describe('a Promise where none is expected is refused by name', () => {
  const promises = [() => Promise.resolve(true), () => Promise.reject(new Error('late'))];

  it.each(
    ['condition', 'key'].flatMap((name) => promises.map((option) => [name, option] as const)),
  )('from %s', async (name, option) => {
    jest.spyOn(console, 'warn').mockImplementation();
    const work = jest.fn();
    const { runtime, result } = ask(defineRequest({ name: 'job', work, [name]: option }) as never);
    await expect(result).rejects.toThrow(`Expected ${name} to answer at once, but got a Promise.`);
    await settle();
    expect([work.mock.calls, runtime.getState()]).toMatchObject([
      [],
      { job: { status: 'failure' } },
    ]);
  });

  it.each(promises)('from mapError, whose failure carries the default', async (mapError) => {
    const { runtime, reports, result } = ask(
      defineRequest({ name: 'job', work: () => fail('no'), mapError }) as never,
    );
    await expect(result).rejects.toThrow('no');
    expect(runtime.getState()).toEqual({
      job: { status: 'failure', error: { name: 'Error', message: 'no' } },
    });
    expect(reports.map(messageOf)).toEqual([expect.stringContaining('mapError to answer at once')]);
  });

  it('from project and from equals', () => {
    const { runtime, reports } = start([counter('n', 'a')]);
    expect(() => composeRuntimes({ runtime }, { project: promises[0]! })).toThrow(
      'project to answer at once',
    );
    runtime.select(({ n }) => n, promises[0] as never).subscribe();
    runtime.dispatch(act('a'));
    expect(reports.map(messageOf)).toEqual([expect.stringContaining('equals to answer at once')]);
  });
});

it('skips a request whose condition returns undefined, with advice once', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  const job = defineRequest({
    name: 'job',
    work: fail as () => never,
    condition: () => undefined as never,
  });
  const { runtime, reports, result } = ask(job as never);
  runtime.dispatch(job.request());
  await expect(result).rejects.toThrow('skipped by its condition');
  expect([reports, warn.mock.calls]).toEqual([
    [],
    [['%s', expect.stringMatching(/"job\/request" returned undefined/)]],
  ]);
});

describe("retry is RxJS's", () => {
  it.each<[string, RetryConfig]>([
    ['resetOnSuccess', { count: 1, resetOnSuccess: true }],
    [
      'a delay that is an async generator',
      {
        count: 5,
        delay: async function* () {
          yield await Promise.resolve(0);
        },
      },
    ],
    [
      'a delay that is an interop Observable',
      { count: 5, delay: () => ({ '@@observable': () => of(0) }) as never },
    ],
  ])('with %s', async (_, retry) => {
    let tries = 0;
    const work = () =>
      concat(of('part'), ++tries < 4 ? throwError(() => new Error('no')) : of('whole'));
    await expect(ask(defineRequest({ name: 'job', work, retry }) as never).result).resolves.toBe(
      'whole',
    );
  });

  it.each<[unknown, RegExp]>([
    [{ retries: 2 }, /"retries"/],
    [{ count: NaN }, /NaN/],
    [{ delay: '1s' }, /retry.delay/],
    [{ delay: NaN }, /retry.delay/],
    [null, /retry to be a count/],
  ])('and %p is refused', (retry, message) => {
    expect(() => defineRequest({ name: 'job', work: () => 1, retry: retry as never })).toThrow(
      message,
    );
  });
});

describe('a delay past 2³¹ ms passes in full', () => {
  const LONG = 2 ** 31 + 1000;
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());
  const never = () => new Promise(() => 0);

  it.each<[string, () => Promise<unknown>]>([
    [
      'as a timeout',
      () => ask(defineRequest({ name: 'job', work: never, timeout: LONG }) as never).result,
    ],
    [
      'between tries',
      () =>
        ask(
          defineRequest({
            name: 'job',
            work: () => fail('no'),
            retry: { count: 1, delay: LONG },
          }) as never,
        ).result,
    ],
    [
      'in whenIdle',
      () =>
        ask(defineRequest({ name: 'job', work: never }) as never).runtime.whenIdle({
          timeout: LONG,
        }),
    ],
  ])('%s', async (_, begin) => {
    const rejected = jest.fn();
    begin().catch(rejected);
    await jest.advanceTimersByTimeAsync(LONG - 1);
    expect(rejected).not.toHaveBeenCalled();
    await jest.advanceTimersByTimeAsync(1);
    expect(rejected).toHaveBeenCalled();
  });
});
