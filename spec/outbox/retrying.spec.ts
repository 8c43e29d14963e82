// The outbox never drops a write on a guess, and never blocks in silence.
import { createRuntime, defineRequest, type ErrorReport } from 'epic-runtime';
import { defineOutbox, openPersistence, type OutboxOptions } from 'epic-runtime/persist';
import { memoryStorage } from '../persist/set-up';
import { createServer, defineApp, OFFLINE, openTab, pass, start, withFakeClock } from './set-up';

withFakeClock();

function setUp(options?: Partial<OutboxOptions>) {
  const server = createServer();
  const app = start(defineApp(server, options));
  /** Fails the try in flight, and gives the seconds until the next, if there is one. */
  async function waitAfter(error: unknown) {
    const { length } = server.calls;
    await server.refuse(error);
    for (let seconds = 1; seconds <= 400; seconds++) {
      await pass(1000);
      if (server.calls.length > length) return seconds;
    }
    return undefined;
  }
  return { ...app, server, waitAfter };
}

const messagesOf = (errors: unknown[]) => errors.map((error) => (error as Error).message);

it.each([
  [422, undefined],
  [500, 1],
])("takes tRPC's status %i as any other", async (httpStatus, wait) => {
  const { write, waitAfter } = setUp();
  await write('a');
  expect(await waitAfter({ data: { httpStatus } })).toBe(wait);
});

describe('a write that keeps failing', () => {
  afterEach(() => Reflect.deleteProperty(globalThis, 'navigator'));

  it('is reported once, from its fifth try, and is still sent', async () => {
    const { server, write, waitAfter, errors, shown } = setUp();
    const error = { status: 500 };
    await write('a');
    const counts = [];
    for (let n = 0; n < 7; n++) counts.push((await waitAfter(error), errors.length));
    await server.accept();
    expect([counts, shown()]).toEqual([[0, 0, 0, 0, 1, 1, 1], ['a']]);
    expect(errors[0]).toMatchObject({ message: expect.stringContaining('"send"'), cause: error });
  });

  it('is reported only once the browser is online', async () => {
    const navigator = { onLine: false };
    Object.defineProperty(globalThis, 'navigator', { value: navigator, configurable: true });
    const { write, waitAfter, errors } = setUp();
    await write('a');
    for (let n = 0; n < 6; n++) await waitAfter(OFFLINE);
    expect(errors).toEqual([]);
    navigator.onLine = true;
    await waitAfter(OFFLINE);
    expect(errors).toHaveLength(1);
  });
});

describe('a 409', () => {
  const CONFLICT = { status: 409 };

  it('is final on a first try', async () => {
    const { write, waitAfter } = setUp();
    await write('a');
    expect(await waitAfter(CONFLICT)).toBeUndefined();
  });

  it('is tried again for 30 s on a later one, and is then final', async () => {
    const { write, waitAfter, shown } = setUp();
    await write('a');
    await waitAfter(OFFLINE);
    const waits = [];
    for (let n = 0; n < 5; n++) waits.push(await waitAfter(CONFLICT));
    expect([waits, shown()]).toEqual([[2, 4, 8, 16, undefined], []]);
  });

  it("is tried again on a resumed write's first try", async () => {
    const [server, storage] = [createServer(), memoryStorage()];
    const first = await openTab(defineApp(server), storage);
    await first.write('a');
    await first.close();
    const next = await openTab(defineApp(server), storage);
    await server.refuse(CONFLICT);
    expect(next.queued()).toEqual(['a']);
  });

  it("is left to the app's own isTemporary", async () => {
    const { write, waitAfter } = setUp({ isTemporary: (error) => error === OFFLINE });
    await write('a');
    expect([await waitAfter(OFFLINE), await waitAfter(CONFLICT)]).toEqual([1, undefined]);
  });
});

describe('Retry-After', () => {
  const inAMinute = () => new Date(Date.now() + 60_000).toUTCString();

  it.each([
    ['seconds', () => ({ status: 429, headers: new Headers({ 'Retry-After': '45' }) }), 45],
    ['a date', () => ({ response: { status: 503, headers: { 'retry-after': inAMinute() } } }), 60],
    [
      'seconds, from tRPC',
      () => ({ meta: { response: { headers: { 'retry-after': '45' } } } }),
      45,
    ],
    ['a day', () => ({ status: 503, headers: { 'retry-after': '86400' } }), 300],
    ['zero', () => ({ status: 503, headers: { 'retry-after': '0' } }), 1],
    ['nonsense', () => ({ status: 503, headers: { 'retry-after': 'soon' } }), 1],
  ])('sets the wait, from the default up to five minutes: %s', async (_, error, seconds) => {
    const { write, waitAfter } = setUp();
    await write('a');
    expect(await waitAfter(error())).toBe(seconds);
  });

  it("gives way to the app's retryDelay, which gets the error", async () => {
    const { write, waitAfter } = setUp({ retryDelay: (_, error) => (error as { ms: number }).ms });
    await write('a');
    expect(await waitAfter({ ms: 3000, headers: { 'retry-after': '45' } })).toBe(3);
  });
});

it.each([
  [{ data: null, error: { message: 'No' } }, 1],
  [{ ok: false }, 1],
  [{ data: 1, error: null, ok: true }, 0],
  [undefined, 0],
])('counts the result %j as a success, with %i reports', async (result, count) => {
  const { server, write, errors, shown } = setUp();
  await write('a');
  await server.accept(result);
  expect([shown(), errors.length]).toEqual([['a'], count]);
});

describe('a refusal', () => {
  async function refuseAfterReload(onFailure?: () => void) {
    const [server, storage] = [createServer(), memoryStorage()];
    const reports: ErrorReport[] = [];
    async function visit() {
      const send = defineRequest({
        name: 'send',
        work: server.work,
        ...(onFailure && { onFailure }),
      });
      const outbox = defineOutbox({ requests: [send] });
      const saved = await openPersistence({ storage, prefix: 'app', slices: {}, outbox });
      const runtime = createRuntime({ modules: [outbox], onError: (each) => reports.push(each) });
      saved.attach(runtime);
      return { runtime, send };
    }
    const { runtime, send } = await visit();
    runtime.dispatch(send.request('my text'));
    await pass();
    runtime.dispose();
    await pass();
    await visit();
    await pass();
    await server.refuse({ status: 422 });
    return reports;
  }

  it('of a resumed write is reported with its input', async () => {
    expect(await refuseAfterReload()).toMatchObject([
      { module: 'outbox', action: { payload: 'my text' }, error: { cause: { status: 422 } } },
    ]);
  });

  it('is left to onFailure where there is one', async () => {
    const onFailure = jest.fn();
    expect([await refuseAfterReload(onFailure), onFailure.mock.calls.length]).toEqual([[], 1]);
  });

  it("isn't reported in the page that made the write", async () => {
    const { server, write, errors } = setUp();
    await write('a');
    await server.refuse({ status: 422 });
    expect(messagesOf(errors)).toEqual([]);
  });
});

it('queues a write that is made while the persistence opens, though only its request is loaded', async () => {
  const server = createServer();
  const { send, outbox } = defineApp(server);
  const runtime = createRuntime({ modules: [send] });
  const opening = openPersistence({ storage: memoryStorage(), prefix: 'app', slices: {}, outbox });
  runtime.dispatch(send.request('a'));
  expect(server.calls).toEqual([]);
  (await opening).attach(runtime);
  await pass();
  await server.refuse();
  await pass(1000);
  expect(server.inputs()).toEqual(['a', 'a']);
});
