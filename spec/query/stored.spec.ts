import { defineModule, defineReducer, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { defineQuery, loadQuery, watchQuery } from 'epic-runtime/query';
import { memoryStorage } from '../persist/set-up';
import { runList, runtimeWith } from './set-up';

const [MINUTE, DAY] = [60_000, 86_400_000];
const wait = (ms: number) => jest.advanceTimersByTimeAsync(ms);
const closers: (() => unknown)[] = [];
const onError = jest.fn();
beforeEach(() => jest.useFakeTimers());
afterEach(async () => {
  for (const close of closers.splice(0)) close();
  await wait(1000);
  jest.useRealTimers();
  expect(onError.mock.calls.splice(0)).toEqual([]);
});

type Storage = ReturnType<typeof memoryStorage>;
const SLICES = { list: { version: 1 } };

async function visit(storage: Storage, options?: Parameters<typeof runList>[0], sync = false) {
  const opening = openPersistence({ storage, prefix: 'app', slices: SLICES, sync, onError });
  await wait(10);
  const saved = await opening;
  const tab = runList(options, { preloadedState: saved.state });
  saved.attach(tab.runtime);
  tab.runtime.add(tab.list);
  closers.push(tab.runtime.dispose);
  return { ...tab, save: () => wait(500), leave: () => (tab.runtime.dispose(), wait(500)) };
}

/** The data in the record, by input. */
function storedIn(storage: Storage, name = 'list') {
  const { data } = JSON.parse(storage.contents()[`app:${name}`] ?? '{"data":{"rows":[]}}') as {
    data: { rows: { key: string; entry: { data: unknown } }[] };
  };
  return Object.fromEntries(
    data.rows.map(({ key, entry }) => [JSON.parse(key) as string, String(entry.data)]),
  );
}

async function storageWith(...names: string[]) {
  const storage = memoryStorage();
  const tab = await visit(storage);
  for (const name of names) tab.loaded(name).stop();
  await tab.leave();
  return storage;
}

describe('what is stored', () => {
  it('is nothing for a read that starts or fails, or a write that is pending', async () => {
    const storage = memoryStorage();
    const { loaded, watch, send, write, reads, save } = await visit(storage);
    loaded('a');
    await save();
    storage.setItem.mockClear();
    watch('b');
    send('changed');
    await save();
    reads.fail('a');
    write('a+y');
    await save();
    expect(storage.setItem).not.toHaveBeenCalled();
  });

  it('has a write that has succeeded, though the read after it fails', async () => {
    const storage = memoryStorage();
    const { loaded, write, writes, reads, save } = await visit(storage);
    loaded();
    write('a+y');
    writes.answer(null);
    reads.fail();
    await save();
    expect(storedIn(storage)).toEqual({ a: 'x,y' });
  });

  it.each([false, true])('is the answer that was asked for last, with sync %s', async (sync) => {
    const storage = memoryStorage();
    const [slow, quick] = [await visit(storage, {}, sync), await visit(storage, {}, sync)];
    slow.watch();
    await wait(10);
    quick.loaded('a', ['new']);
    await quick.save();
    slow.reads.answer(['old']);
    slow.loaded('b');
    await slow.save();
    quick.loaded('c');
    await quick.save();
    expect([storedIn(storage).a, quick.shown(), slow.shown()]).toEqual([
      'new',
      'success new',
      'success new',
    ]);
  });

  it('is the answer of a read that waited for another, and so began last', async () => {
    const storage = memoryStorage();
    const [one, two] = [await visit(storage), await visit(storage)];
    one.watch();
    one.runtime.dispatch(one.list.refetch());
    one.runtime.dispatch(one.list.request('a'));
    await wait(10);
    two.loaded('a', ['older']);
    await two.save();
    one.reads.answer(['oldest']);
    await wait(10);
    one.reads.answer(['newest']);
    await one.save();
    expect(storedIn(storage)).toEqual({ a: 'newest' });
  });

  it('is the next answer too after the clock was set back', async () => {
    const storage = await storageWith('a');
    jest.setSystemTime(Date.now() - DAY);
    const { loaded, save } = await visit(storage);
    loaded('a', ['new']);
    await save();
    expect(storedIn(storage)).toEqual({ a: 'new' });
  });
});

describe('a stored entry', () => {
  it.each([undefined, MINUTE])(
    'is there for its first watch, late in a visit, with keepFor %s',
    async (keepFor) => {
      const { watch, reads, shown } = await visit(
        await storageWith('a', 'b'),
        keepFor ? { keepFor } : {},
      );
      await wait(DAY);
      watch('a');
      reads.fail();
      expect(['a', 'b'].map(shown)).toEqual(['failure x', 'success x']);
    },
  );

  it('is kept for a week with no watcher', async () => {
    const { loaded, shown } = await visit(memoryStorage());
    loaded('a').stop();
    await wait(6 * DAY);
    loaded('b');
    expect(shown('a')).toBe('success x');
    await wait(DAY);
    loaded('c');
    expect(shown('a')).toBe('idle');
  });

  it.each([
    [undefined, ['watched']],
    [MINUTE, ['watched']],
    [9 * DAY, ['left', 'watched']],
  ])('lives across visits from its last watch, with keepFor %s', async (keepFor, kept) => {
    const storage = await storageWith('left', 'watched');
    const options = keepFor ? { keepFor } : {};
    await wait(4 * DAY);
    const offline = await visit(storage, options);
    offline.watch('watched');
    offline.reads.fail();
    await offline.leave();
    await wait(4 * DAY);
    const { save, shown } = await visit(storage, options);
    await save();
    expect(Object.keys(storedIn(storage))).toEqual(kept);
    expect(['left', 'watched'].filter((name) => shown(name) !== 'idle')).toEqual(kept);
  });

  it('with no times counts from the visit that first opens it', async () => {
    const rows = [{ key: '"a"', hasData: true, entry: { data: ['x'] }, patched: null }];
    const data = { '~query': 1, rows: { branches: [rows, []] }, writes: [] };
    const storage = memoryStorage({ 'app:list': JSON.stringify({ format: 1, version: 1, data }) });
    const seen = [];
    for (const days of [0, 6, 2]) {
      await wait(days * DAY);
      const tab = await visit(storage);
      seen.push(tab.shown());
      await tab.leave();
    }
    expect(seen).toEqual(['success x', 'success x', 'idle']);
  });
});

it('shows the answer that follows a reset, but neither stores it nor takes it for fresh', async () => {
  const storage = memoryStorage();
  const { loaded, watch, send, write, writes, reads, save, shown } = await visit(storage);
  loaded('a', ['Ann']);
  send('signedOut');
  await save();
  reads.answer(['Ann']);
  expect(shown()).toBe('success Ann');
  watch();
  write('a+y');
  writes.answer(null);
  await save();
  expect([storedIn(storage), shown()]).toEqual([{}, 'success Ann,y…']);
  reads.answer(['dropped']);
  reads.answer(['Bob']);
  await save();
  expect(storedIn(storage)).toEqual({ a: 'Bob' });
});

it('a list that is scrolled keeps its rows when another tab stores its first page', async () => {
  const storage = memoryStorage();
  const feed = defineQuery({
    name: 'list',
    work: (_: undefined, __, cursor: number = 0) => ({ items: [cursor], next: cursor + 1 }),
  }).paged((n) => n);
  async function open() {
    const opening = openPersistence({ storage, prefix: 'app', slices: SLICES, sync: true });
    await wait(10);
    const { runtime } = runtimeWith({ modules: [feed] });
    (await opening).attach(runtime);
    closers.push(runtime.dispose);
    return runtime;
  }
  const [one, two] = [await open(), await open()];
  watchQuery(one, feed).subscribe();
  one.dispatch(feed.more());
  await wait(500);
  two.dispatch(feed.put({ items: [0], next: 1 }));
  await wait(500);
  expect(feed.entry(one.getState()).data?.items).toEqual([0, 1]);
});

describe('in a full storage', () => {
  const page = defineQuery({ name: 'page', work: (_: number) => 'x'.repeat(1000) });
  const send = defineRequest({
    name: 'send',
    work: (_: string) => Promise.reject(new Error('Offline')),
  });
  const draft = defineModule({
    name: 'draft',
    reducer: defineReducer('').handleAction('typed', () => 'y'.repeat(3000)),
  });

  async function open(storage: Storage) {
    const outbox = defineOutbox({ requests: [send] });
    const slices = { page: { version: 1 }, draft: { version: 1 } };
    const saved = await openPersistence({ storage, prefix: 'app', slices, outbox, onError });
    const { runtime } = runtimeWith({ modules: [outbox, draft], preloadedState: saved.state });
    saved.attach(runtime);
    closers.push(runtime.dispose);
    return runtime;
  }

  /** Nine pages fill it, of which the first was watched last. */
  async function fill() {
    const storage = memoryStorage();
    storage.setItem.mockImplementation((key, text) => {
      if (Object.values({ ...storage.contents(), [key]: text }).join('').length > 10_500)
        throw new DOMException('Full', 'QuotaExceededError');
      storage.items.set(key, text);
    });
    const runtime = await open(storage);
    for (const n of [0, 1, 2, 3, 4, 5, 6, 7, 0, 8]) {
      await loadQuery(runtime, page, n);
      await wait(200);
    }
    return { storage, runtime, pages: () => Object.keys(storedIn(storage, 'page')).join('') };
  }

  it('the entries that were watched longest ago give way to a new one', async () => {
    const { runtime, pages } = await fill();
    expect(pages()).toBe('012345678');
    await loadQuery(runtime, page, 9);
    await wait(500);
    expect(pages()).toBe('0456789');
  });

  it.each([
    ['a queued write', send.request('y'.repeat(3000)), 'app:outbox'],
    ['a slice', { type: 'typed' }, 'app:draft'],
  ])("they give way to %s, also where the query isn't loaded", async (_, action, key) => {
    const { storage, runtime, pages } = await fill();
    runtime.dispose();
    await wait(500);
    (await open(storage)).dispatch(action);
    await wait(500);
    expect([storage.contents()[key]?.includes('yyy'), pages()]).toEqual([true, '045678']);
  });

  it('a slice that would never fit is reported once the cache is empty', async () => {
    const { storage, runtime } = await fill();
    storage.items.set('other', 'z'.repeat(9000));
    runtime.dispatch({ type: 'typed' });
    await wait(150);
    expect(onError.mock.calls.splice(0)).toMatchObject([[{ slice: 'draft', phase: 'write' }]]);
    storage.items.delete('other');
  });
});
