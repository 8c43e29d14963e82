import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { composeRuntimes, createRuntime, defineModule, ofType } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import type { Action, StoreEnhancer } from 'redux';
import { of } from 'rxjs';
import { fail, settle } from '../support/fixtures';
import { deferred } from '../support/http-server';
import { holder, memoryStorage, open, record, set } from './set-up';

afterEach(() => jest.useRealTimers());

it('writes only the changed slice, and gives it back', async () => {
  const storage = memoryStorage();
  const { saved, put } = await open(storage);
  put('a', { n: 1 });
  await saved.close();
  expect(storage.setItem.mock.calls).toEqual([
    ['app:a', '{"format":1,"version":1,"data":{"n":1}}'],
  ]);
  expect((await open(storage)).runtime.getState()).toEqual({ a: { n: 1 }, b: 'initial' });
});

it('coalesces changes into one write, 100 ms after the first', async () => {
  jest.useFakeTimers();
  const storage = memoryStorage();
  const { put } = await open(storage);
  for (let n = 0; n < 100; n++) {
    put('a', n);
    expect(storage.setItem).not.toHaveBeenCalled();
    jest.advanceTimersByTime(1);
  }
  expect([storage.setItem.mock.calls, jest.getTimerCount()]).toEqual([[['app:a', record(99)]], 0]);
});

it("never lets a slow write land over a later one, nor hold up another slice's", async () => {
  const storage = memoryStorage();
  const slow = deferred();
  storage.setItem.mockImplementationOnce((key, text) =>
    slow.promise.then(() => storage.items.set(key, text)),
  );
  const { saved, put } = await open(storage);
  put('a', 'old');
  const first = saved.flush();
  put('a', 'new');
  put('b', 'other');
  const second = saved.flush();
  await settle();
  expect(storage.contents()).toEqual({ 'app:b': record('other') });
  slow.resolve();
  await Promise.all([first, second]);
  expect(storage.items.get('app:a')).toBe(record('new'));
});

it('has written to a synchronous storage when dispose returns, also from a subscriber', async () => {
  const storage = memoryStorage();
  const { runtime, put } = await open(storage);
  runtime.action$.pipe(ofType('quit')).subscribe(() => {
    put('a', 'last words');
    runtime.dispose();
  });
  runtime.dispatch({ type: 'quit' });
  expect(storage.contents()).toEqual({ 'app:a': record('last words') });
});

it('flushes, from a subscriber, what that subscriber has just dispatched', async () => {
  const storage = memoryStorage();
  const { saved, runtime, put } = await open(storage);
  let flushed: Promise<void> | undefined;
  runtime.action$.pipe(ofType('save')).subscribe(() => {
    put('a', 1);
    flushed = saved.flush();
  });
  runtime.dispatch({ type: 'save' });
  await flushed;
  expect(storage.contents()).toEqual({ 'app:a': record(1) });
});

it('writes nothing after close, and the runtime goes on', async () => {
  const storage = memoryStorage();
  const { saved, runtime, put } = await open(storage);
  await saved.close();
  put('a', 1);
  await saved.close();
  expect([storage.contents(), runtime.getState().a]).toEqual([{}, 1]);
});

it('saves what a start-up action did to a stored slice before attach', async () => {
  const storage = memoryStorage({ 'app:a': record(1) });
  const saved = await openPersistence({ storage, prefix: 'app', slices: { a: { version: 1 } } });
  const eager = defineModule({ name: 'eager', epic: () => of(set({ name: 'a', value: 2 })) });
  saved.attach(createRuntime({ modules: [holder('a'), eager], preloadedState: saved.state }));
  await saved.close();
  expect(storage.contents()).toEqual({ 'app:a': record(2) });
});

it('stores what pick chooses, only when that changes, and merge makes it whole', async () => {
  const storage = memoryStorage();
  const slices = {
    a: {
      version: 1,
      pick: ({ items }: { items: number[] }) => items,
      merge: (items: number[]) => ({ items, loading: false }),
    },
  };
  const { saved, put } = await open(storage, { slices });
  for (const loading of [false, true]) {
    put('a', { items: [1], loading });
    await saved.flush();
  }
  expect(storage.setItem.mock.calls).toEqual([['app:a', record([1])]]);
  expect((await open(storage, { slices })).saved.state).toEqual({
    a: { items: [1], loading: false },
  });
});

describe('a slice whose module', () => {
  const stored = { 'app:a': record('stored') };

  it("isn't loaded in this visit keeps its record untouched", async () => {
    const storage = memoryStorage({ 'app:a': record('old shape', 0) });
    const { saved, put } = await open(
      storage,
      { slices: { a: { version: 1, migrate: () => 'new shape' }, b: { version: 1 } } },
      ['b'],
    );
    put('b', 1);
    await saved.close();
    expect(storage.setItem.mock.calls).toEqual([['app:b', record(1)]]);
  });

  it('loads late starts from the stored value, and loading writes nothing', async () => {
    const storage = memoryStorage(stored);
    const { saved, runtime } = await open(storage, {}, []);
    runtime.add(holder('a'));
    runtime.add(holder('b')).release();
    await saved.close();
    expect([runtime.getState(), storage.contents()]).toEqual([
      { a: 'stored', b: 'initial' },
      stored,
    ]);
  });

  it('is released with dropState loses its record, and a waiting change with it', async () => {
    const storage = memoryStorage(stored);
    const { saved, runtime, put } = await open(storage, {}, []);
    const handle = runtime.add(holder('a'));
    put('a', 1);
    handle.release({ dropState: true });
    runtime.add(holder('a'));
    await saved.close();
    expect(storage.contents()).toEqual({});
  });
});

it('writes nothing in time travel, nor afterwards for the slices that it moved', async () => {
  const storage = memoryStorage({ 'app:lazy': record('precious') });
  const saved = await openPersistence({
    storage,
    prefix: 'app',
    slices: { a: { version: 1 }, b: { version: 1 }, lazy: { version: 1 } },
  });
  const runtime = createRuntime({
    modules: ['a', 'b'].map(holder),
    preloadedState: saved.state,
    devTools: instrument() as StoreEnhancer,
  });
  const { liftedStore } = runtime as unknown as EnhancedStore<unknown, Action, null>;
  saved.attach(runtime);
  runtime.dispatch(set({ name: 'a', value: 1 }));
  await saved.flush();
  storage.setItem.mockClear();

  for (const command of [
    ActionCreators.jumpToState(0),
    ActionCreators.reset(),
    ActionCreators.importState([]),
  ]) {
    liftedStore.dispatch(command);
    await saved.flush();
  }
  expect(runtime.getState()).toEqual({ a: 'initial', b: 'initial' });
  runtime.dispatch(set({ name: 'b', value: 2 }));
  await saved.close();
  expect([storage.setItem.mock.calls, storage.removeItem.mock.calls]).toEqual([
    [['app:b', record(2)]],
    [],
  ]);
});

describe('a storage that is full', () => {
  const full = new DOMException('The quota is used up', 'QuotaExceededError');

  it('is reported, the app goes on, and the next change of any slice tries again', async () => {
    jest.useFakeTimers();
    const storage = memoryStorage();
    storage.setItem.mockImplementationOnce(() => Promise.reject(full));
    const { runtime, reports, put } = await open(storage);
    put('a', 1);
    await jest.advanceTimersByTimeAsync(1000);
    expect(reports).toMatchObject([
      {
        phase: 'write',
        key: 'app:a',
        slice: 'a',
        error: {
          cause: full,
          message: `Couldn't write "app:a". The quota is used up. The change is not saved.`,
        },
      },
    ]);
    put('b', 2);
    await jest.advanceTimersByTimeAsync(100);
    expect([runtime.getState(), storage.contents()]).toEqual([
      { a: 1, b: 2 },
      { 'app:a': record(1), 'app:b': record(2) },
    ]);
  });

  it('makes flush reject, after the other slices are written', async () => {
    const storage = memoryStorage();
    storage.setItem.mockImplementationOnce(() => fail('full'));
    const { saved, put } = await open(storage);
    put('a', 1);
    put('b', 2);
    await expect(saved.flush()).rejects.toThrow(/"app:a". full/);
    expect(storage.contents()).toEqual({ 'app:b': record(2) });
    await expect(saved.flush()).resolves.toBeUndefined();
  });

  it('goes to the console with no onError, or with one that throws', async () => {
    const printed = jest.spyOn(console, 'error').mockImplementation();
    for (const onError of [undefined, () => fail('in onError')]) {
      await open(
        { ...memoryStorage(), getItem: () => fail('forbidden') },
        { onError, slices: { a: { version: 1 } } },
      );
    }
    expect(printed.mock.calls.map(String)).toEqual([
      expect.stringContaining('forbidden'),
      expect.stringMatching(/in onError.*forbidden/),
    ]);
  });
});

describe('a mistake in set-up', () => {
  it.each<[object, RegExp]>([
    [{ storage: undefined }, /storage with getItem, setItem, removeItem, but got undefined/],
    [{ prefix: '' }, /a prefix/],
    [{ slices: ['a'] }, /slices such as/],
    [{ slices: { a: {} } }, /version of "a"/],
    [{ slices: { a: { version: 1, migrations: {} } } }, /got "migrations"/],
    [{ slices: { a: { version: 1, pick: ['items'] } } }, /pick of "a" to be a function/],
    [{ serializer: {} }, /serializer with stringify, parse/],
  ])('rejects: %j', async (options, message) => {
    await expect(open(memoryStorage(), options)).rejects.toThrow(message);
  });

  it('refuses a second runtime, and a composite', async () => {
    const { saved, runtime } = await open(memoryStorage());
    expect(() => saved.attach(createRuntime({ modules: [] }))).toThrow(/attached to one runtime/);
    expect(() => saved.attach(composeRuntimes({ runtime }) as never)).toThrow(/attach each member/);
  });
});

it('resolves a flush from a subscriber only once the change is stored, also if dispose follows', async () => {
  const storage = memoryStorage();
  storage.setItem.mockImplementation((key, text) =>
    settle().then(() => storage.items.set(key, text)),
  );
  const { saved, runtime, put } = await open(storage);
  let flushed: Promise<void> | undefined;
  runtime.action$.pipe(ofType('quit')).subscribe(() => {
    put('a', 1);
    flushed = saved.flush();
    runtime.dispose();
  });
  runtime.dispatch({ type: 'quit' });
  await flushed;
  expect(storage.contents()).toEqual({ 'app:a': record(1) });
});

it('saves one runtime to two storages under one prefix', async () => {
  const [local, session] = [memoryStorage(), memoryStorage()];
  const { runtime, put } = await open(local, { slices: { a: { version: 1 } } });
  (
    await openPersistence({ storage: session, prefix: 'app', slices: { b: { version: 1 } } })
  ).attach(runtime);
  put('a', 1);
  put('b', 2);
  runtime.dispose();
  expect([local.contents(), session.contents()]).toEqual([
    { 'app:a': record(1) },
    { 'app:b': record(2) },
  ]);
});
