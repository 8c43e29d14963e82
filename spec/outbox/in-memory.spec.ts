import { composeRuntimes, createRuntime, defineModule, defineRequest, hydrate } from 'epic-runtime';
import { defineOutbox, type OutboxOptions } from 'epic-runtime/persist';
import { expectRuntime } from 'epic-runtime/testing';
import { of, throwError } from 'rxjs';
import { createServer, defineApp, OFFLINE, pass, start, withFakeClock } from './set-up';

withFakeClock();

function setUp(options?: Partial<OutboxOptions>) {
  const server = createServer();
  return { server, ...start(defineApp(server, options)) };
}

describe('the queue', () => {
  it('sends one write at a time, in the order of dispatch across its requests', async () => {
    const { server, runtime, write, erase, queued, shown } = setUp();
    await write('a');
    runtime.dispatch(erase.request('b'));
    await write('c');
    expect([server.inputs(), queued(), shown()]).toEqual([['a'], ['a', 'b', 'c'], ['a?', 'c?']]);
    await server.accept();
    expect([server.inputs(), queued()]).toEqual([
      ['a', 'b'],
      ['b', 'c'],
    ]);
    await server.accept();
    await server.accept();
    expect([queued(), shown()]).toEqual([[], ['a', 'c']]);
    expect(new Set(server.calls.map(({ id }) => id)).size).toBe(3);
  });

  it('shows each entry with its id, its failed tries and their last error', async () => {
    const { server, write, entries } = setUp();
    await write('a', 'b');
    const [, second] = entries();
    await server.refuse();
    const error = { name: 'TypeError', message: 'Failed to fetch' };
    expect(entries()).toStrictEqual([
      { id: server.calls[0]!.id, request: 'send', input: 'a', tries: 1, error, isStored: false },
      {
        id: expect.any(String),
        request: 'send',
        input: 'b',
        tries: 0,
        error: null,
        isStored: false,
      },
    ]);
    expect(entries()[1]).toBe(second);
  });

  it('leaves other requests alone, and gives each an id for all its tries', async () => {
    const { server, runtime, write, queued } = setUp();
    const other = defineRequest({ name: 'other', retry: 1, work: server.work });
    runtime.add(other);
    await write('a');
    runtime.dispatch(other.request('x'));
    await server.refuse();
    runtime.dispatch(other.request('y'));
    const [, first, again, next] = server.calls.map(({ id }) => id);
    expect([server.inputs(), queued()]).toEqual([['a', 'x', 'x', 'y'], ['a']]);
    expect([again === first, next === first]).toEqual([true, false]);
  });

  it('fails an input that JSON would damage at once', async () => {
    const { server, runtime, erase, queued } = setUp();
    jest.spyOn(console, 'warn').mockImplementation();
    await expect(runtime.request(erase, { at: new Date() })).rejects.toEqual(
      new TypeError(
        `The outbox can't store this "erase": input.at is an instance of Date, which JSON would damage.`,
      ),
    );
    expect([server.calls, queued()]).toEqual([[], []]);
  });

  it('fails a write that awaits another of the same outbox, where both would wait for ever', async () => {
    const inner = defineRequest({ name: 'inner', work: () => 1 });
    const free = defineRequest({ name: 'free', work: (n: number) => n + 1 });
    const outer = defineRequest({
      name: 'outer',
      requires: [free],
      work: (nests: boolean, { request }) => (nests ? request(inner) : request(free, 1)),
    });
    const runtime = createRuntime({ modules: [defineOutbox({ requests: [inner, outer] })] });
    await expect(runtime.request(outer, true)).rejects.toThrow(
      `"outer" can't await "inner/request"`,
    );
    await expect(runtime.request(outer, false)).resolves.toBe(2);
  });
});

describe('a failed try', () => {
  it('is followed by others with the same id, 1 to 30 s apart, for as long as it takes', async () => {
    const { server, runtime, send, heard } = setUp();
    const result = runtime.request(send, 'a');
    for (const seconds of [1, 2, 4, 8, 16, ...Array<number>(20).fill(30)]) {
      const { length } = server.calls;
      await server.refuse();
      await pass(seconds * 1000 - 1);
      expect([server.calls.length, runtime.getState().send.status]).toEqual([length, 'pending']);
      await pass(1);
      expect(server.calls.length).toBe(length + 1);
    }
    await server.accept('saved');
    expect([await result, heard]).toEqual(['saved', ['send/request', 'send/success']]);
    expect(new Set(server.calls.map(({ id }) => id)).size).toBe(1);
  });

  it.each([
    ...[400, 403, 404, 409, 422, 499].map((status) => [status, false] as const),
    ...[0, 304, 401, 408, 425, 429, 500, 503].map((status) => [status, true] as const),
  ])('with status %i is temporary: %p', async (status, isTemporary) => {
    for (const error of [{ status }, { response: { status } }]) {
      const { server, write, queued, shown } = setUp();
      await write('a', 'b');
      await server.refuse(error);
      expect([queued(), shown()]).toEqual(
        isTemporary
          ? [
              ['a', 'b'],
              ['a?', 'b?'],
            ]
          : [['b'], ['b?']],
      );
    }
  });

  it("follows the app's own rules, and only the last reaches mapError and onFailure", async () => {
    const server = createServer();
    const [mapError, onFailure] = [jest.fn(() => 'mapped'), jest.fn()];
    const send = defineRequest({ name: 'send', work: server.work, mapError, onFailure });
    const isTemporary = jest.fn((_: unknown, tries: number) => tries < 3);
    const outbox = defineOutbox({
      requests: [send],
      isTemporary,
      retryDelay: (tries) => tries * 10,
    });
    const runtime = createRuntime({ modules: [outbox] });
    runtime.dispatch(send.request('a'));
    for (const ms of [10, 20, 0]) await server.refuse().then(() => pass(ms));
    expect(isTemporary.mock.calls).toEqual([1, 2, 3].map((tries) => [OFFLINE, tries]));
    expect(runtime.getState()).toEqual({
      send: { status: 'failure', error: 'mapped' },
      outbox: [],
    });
    expect([mapError.mock.calls.length, onFailure.mock.calls.length]).toEqual([1, 1]);
  });

  it.each<[Partial<OutboxOptions>, RegExp]>([
    [{ isTemporary: () => JSON.parse('') as boolean }, /JSON/],
    [{ isTemporary: () => Promise.resolve(false) as never }, /isTemporary to answer at once/],
    [{ retryDelay: () => NaN }, /retryDelay to return milliseconds, but got NaN/],
  ])('keeps its write if those rules have a mistake: %#', async (options, message) => {
    const { server, write, errors } = setUp(options);
    await write('a');
    await server.refuse();
    await pass(1000);
    expect([server.inputs(), errors.map(String)]).toEqual([
      ['a', 'a'],
      [expect.stringMatching(message)],
    ]);
  });

  it('is pointed out in development if it looks like a bug', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const { server, write } = setUp();
    await write('a');
    await server.refuse(new TypeError('api.send is not a function'));
    expect(warn.mock.calls.join()).toMatch(/"send" failed with what looks like a bug/);
  });

  it('is one that timed out too, while waiting in the queue counts for nothing', async () => {
    const server = createServer();
    const condition = jest.fn(() => true);
    const send = defineRequest({
      name: 'send',
      work: server.work,
      timeout: 100,
      condition,
      concurrency: 'concat',
    });
    const runtime = createRuntime({ modules: [defineOutbox({ requests: [send] })] });
    for (const text of 'ab') runtime.dispatch(send.request(text));
    await pass(1100);
    expect(server.calls.map(({ signal }) => signal.aborted)).toEqual([true, false]);
    expect(runtime.getState().outbox.map(({ error }) => error?.name)).toEqual([
      'TimeoutError',
      undefined,
    ]);
    expect(condition).toHaveBeenCalledTimes(2);
  });

  it('has its wait ended by retry, which leaves a try in flight alone', async () => {
    const { server, runtime, outbox, write } = setUp();
    await write('a');
    runtime.dispatch(outbox.retry());
    await server.refuse();
    expect(server.calls).toHaveLength(1);
    runtime.dispatch(outbox.retry());
    await pass(60_000);
    expect(server.calls).toHaveLength(2);
  });

  it('lets whenIdle resolve, which waits for a try in flight', async () => {
    const { server, runtime, write } = setUp();
    const idle = jest.fn();
    await write('a', 'b');
    void runtime.whenIdle().then(idle);
    await server.accept();
    expect(idle).not.toHaveBeenCalled();
    await server.refuse();
    expect(idle).toHaveBeenCalled();
  });
});

describe('ending early', () => {
  it('cancel, discard and a signal each end one entry with aborted, wherever it stands', async () => {
    const { server, runtime, outbox, send, write, entries, queued, shown, heard } = setUp();
    const controller = new AbortController();
    await write('a', 'b', 'c');
    const last = runtime.request(send, 'd', { signal: controller.signal }).catch(String);
    runtime.dispatch(send.cancel('b'));
    controller.abort();
    runtime.dispatch(outbox.discard('no such id'));
    runtime.dispatch(outbox.discard(entries()[0]!.id));
    expect([server.inputs(), queued(), shown()]).toEqual([['a', 'c'], ['c'], ['c?']]);
    expect([server.calls[0]!.signal.aborted, await last]).toEqual([
      true,
      expect.stringMatching(/AbortError/),
    ]);
    expect(heard.filter((type) => type === 'send/aborted')).toHaveLength(3);
  });

  it('cancelling all sends none of those that were waiting', async () => {
    const { server, runtime, send, write, queued } = setUp();
    await write('a', 'b', 'c');
    await server.refuse();
    runtime.dispatch(send.cancel());
    expect([server.inputs(), queued(), jest.getTimerCount()]).toEqual([['a'], [], 0]);
  });

  it("a reset drops every entry, and the next user's are sent", async () => {
    const { server, runtime, write, queued, errors } = setUp();
    await write('a', 'b');
    await server.refuse();
    runtime.dispatch({ type: 'signedOut' });
    expect(queued()).toEqual([]);
    await write('c');
    await pass(60_000);
    expect([server.inputs(), queued(), errors]).toEqual([['a', 'c'], ['c'], []]);
  });

  it('dispose rejects those who wait, and leaves no timer', async () => {
    const { server, runtime, send } = setUp();
    const results = Promise.all(
      ['a', 'b'].map((text) => runtime.request(send, text).catch(String)),
    );
    await server.refuse();
    runtime.dispose();
    expect(await results).toEqual(Array(2).fill(expect.stringMatching(/^AbortError/)));
    expect([server.inputs(), jest.getTimerCount()]).toEqual([['a'], 0]);
  });
});

describe('beside other features', () => {
  it('goes on after its release', async () => {
    const server = createServer();
    const { outbox, send } = defineApp(server);
    const runtime = createRuntime({ modules: [] });
    const handle = runtime.add(outbox);
    const result = runtime.request(send, 'a');
    await server.refuse();
    handle.release();
    await pass(1000);
    await server.accept('saved');
    expect(await result).toBe('saved');
  });

  it('has the new version of a replaced request resume its entries', async () => {
    const { server, runtime, write, heard } = setUp();
    await write('a', 'b');
    const next = createServer();
    runtime.replace(defineApp(next).send);
    await pass();
    expect([next.calls[0]!.id, runtime.getState().send.byKey.b?.status]).toEqual([
      server.calls[0]!.id,
      'pending',
    ]);
    await next.accept();
    expect([server.inputs(), next.inputs()]).toEqual([['a'], ['a', 'b']]);
    expect(heard.filter((type) => type === 'outbox/resumed')).toHaveLength(2);
  });

  it('aborts its writes when it is replaced, since nothing stores them', async () => {
    const { runtime, send, write, shown } = setUp();
    await write('a');
    runtime.replace(defineOutbox({ requests: [send] }));
    await pass();
    expect(shown()).toEqual([]);
  });

  it.each(['is released', 'times out', 'is cancelled'])(
    'sends a write whose awaiting request %s',
    async (how) => {
      const { server, runtime, send, heard, queued, shown } = setUp();
      const publish = defineRequest({
        name: 'publish',
        timeout: 500,
        work: (text: string, { request }) => request(send, text),
      });
      const page = runtime.add(publish);
      runtime.dispatch(publish.request('a'));
      await pass();
      if (how === 'is released') page.release();
      if (how === 'is cancelled') runtime.dispatch(publish.cancel());
      await pass(500);
      await server.accept();
      expect([queued(), shown(), server.inputs()]).toEqual([[], ['a'], ['a']]);
      expect(heard.filter((type) => !type.startsWith('publish'))).toEqual([
        'send/request',
        'send/success',
      ]);
    },
  );

  it("takes a write back by the signal that an awaiting request's work has made itself", async () => {
    const { runtime, send, queued } = setUp();
    const controller = new AbortController();
    const publish = defineRequest({
      name: 'publish',
      work: (text: string, { request }) => request(send, text, { signal: controller.signal }),
    });
    runtime.add(publish);
    runtime.dispatch(publish.request('a'));
    await pass();
    controller.abort();
    await pass();
    expect(queued()).toEqual([]);
  });

  it("keeps its slice true against a preloaded one, and a server's", async () => {
    const { runtime, write, queued } = start(defineApp(createServer()), {
      outbox: [{ input: 'x' }],
    });
    expect(queued()).toEqual([]);
    await write('a');
    hydrate(runtime, { outbox: [] });
    expect(queued()).toEqual(['a']);
  });

  it('works in a member of a composite', async () => {
    const { server, runtime, send, outbox } = setUp();
    const other = createRuntime({ modules: [defineModule({ name: 'n', reducer: () => 0 })] });
    const app = composeRuntimes({ writes: runtime, other });
    const result = app.request(send, 'a');
    await server.refuse();
    app.dispatch(outbox.retry());
    expect(app.getState().writes.outbox).toMatchObject([{ input: 'a', tries: 1 }]);
    await server.accept('saved');
    expect(await result).toBe('saved');
  });

  it('runs in virtual time in a marble test', () => {
    jest.useRealTimers();
    let tries = 0;
    const send = defineRequest({
      name: 'send',
      work: (text: string) => (tries++ ? of(text.length) : throwError(() => OFFLINE)),
    });
    expectRuntime({
      modules: [defineOutbox({ requests: [send], retryDelay: () => 3 })],
      actions: ['-a', { a: send.request('hi') }],
      expectedActions: ['----s', { s: send.success(2, 'hi') }],
    });
  });
});

describe('defineOutbox', () => {
  const work = () => 1;

  it.each([
    ['retry', 2],
    ['cancelOn', ['left']],
    ['keepOnReset', true],
    ...['switch', 'exhaust', 'join', 'latest', 2].map((policy) => ['concurrency', policy] as const),
  ] as const)('refuses a request with %s: %p', (option, value) => {
    const send = defineRequest({ name: 'send', work, [option]: value });
    expect(() => defineOutbox({ requests: [send] })).toThrow(`Remove ${option} from "send"`);
  });

  it('takes a request that turns a default retry off', () => {
    const send = defineRequest.withDefaults({ retry: 2 })({ name: 'send', work, retry: 0 });
    expect(defineOutbox({ requests: [send] }).requires).toEqual([send]);
  });

  it.each<[unknown, RegExp]>([
    [undefined, /requests of defineOutbox to be an array/],
    [{ requests: [undefined] }, /from defineRequest, but got undefined/],
    [{ requests: [defineModule({ name: 'plain' })] }, /from defineRequest/],
    [{ requests: [], version: 1.5 }, /version to be a whole number/],
    [{ requests: [], retryDelay: 5 }, /retryDelay to be a function/],
    [{ requests: [], retries: 5 }, /known field in defineOutbox, but got "retries"/],
  ])('names the mistake in %j', (options, message) => {
    expect(() => defineOutbox(options as never)).toThrow(message);
  });
});
