import { hydrate } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { memoryStorage } from '../persist/set-up';
import { settle } from '../support/fixtures';
import { runList } from './set-up';

type Storage = ReturnType<typeof memoryStorage>;

const closers: (() => unknown)[] = [];
const onError = jest.fn();
afterEach(async () => {
  for (const close of closers.splice(0)) await close();
  expect(onError).not.toHaveBeenCalled();
});

async function openTab(storage: Storage, options?: Parameters<typeof runList>[0], sync = true) {
  const slices = { list: { version: 1 } };
  const saved = await openPersistence({ storage, prefix: 'app', slices, sync, onError });
  const tab = runList(options, { preloadedState: saved.state });
  saved.attach(tab.runtime);
  closers.push(() => saved.close(), tab.runtime.dispose);
  return { ...tab, save: () => saved.flush().then(settle).then(settle) };
}

it('brings the data back in the next visit as stale, without a patch that was in flight', async () => {
  const storage = memoryStorage();
  const first = await openTab(storage);
  for (let n = 0; n < 40; n++) first.loaded(String(n), [String(n)]);
  first.loaded('a');
  first.watch('b');
  first.write('a+y');
  await first.save();
  first.runtime.dispose();

  const next = await openTab(storage);
  expect(['a', 'b', '39'].map(next.shown)).toEqual(['success x', 'idle', 'success 39']);
  expect(next.watch('a').seen).toEqual(['success x…']);
});

it('adds stored data to a query that runs already, whose own answers stay', async () => {
  const storage = memoryStorage();
  const first = await openTab(storage);
  for (const input of 'abc') first.loaded(input, ['yesterday']);
  await first.save();

  const next = runList();
  next.loaded('a', ['today']);
  next.watch('b');
  const slices = { list: { version: 1 } };
  const saved = await openPersistence({ storage, prefix: 'app', slices, onError });
  saved.attach(next.runtime);
  expect(['a', 'b', 'c'].map(next.shown)).toEqual([
    'success today',
    'success yesterday…',
    'success yesterday',
  ]);
  next.reads.answer(['today']);
  await saved.close();
  expect([next.shown('b'), Object.keys(storage.contents())]).toEqual([
    'success today',
    ['app:list'],
  ]);
});

it.each(['before', 'after'])(
  "adds a server's entries to another tab's, loaded %s hydrate",
  async (when) => {
    const storage = memoryStorage();
    const [one, two] = [await openTab(storage, {}, false), await openTab(storage, {}, false)];
    one.loaded('a', ['stored']);
    await one.save();
    const server = runList();
    server.loaded('b', ['served']);
    if (when === 'before') two.runtime.add(two.list);
    hydrate(two.runtime, { list: server.runtime.getState().list });
    two.runtime.add(two.list);
    await two.save();
    expect(['a', 'b'].map((await openTab(storage)).shown)).toEqual([
      'success stored',
      'success served',
    ]);
  },
);

it('stores what it had again when it loads after hydrate', async () => {
  const storage = memoryStorage();
  const first = await openTab(storage, {}, false);
  first.loaded('a', ['stored']);
  await first.save();
  const [server, next] = [runList(), await openTab(storage, {}, false)];
  server.loaded('b', ['served']);
  hydrate(next.runtime, { list: server.runtime.getState().list });
  await next.save();
  next.runtime.add(next.list);
  await next.save();
  expect(['a', 'b'].map((await openTab(storage)).shown)).toEqual([
    'success stored',
    'success served',
  ]);
});

it('drops expired entries from the record too', async () => {
  const storage = memoryStorage();
  const tab = await openTab(storage, { keepFor: 0 });
  tab.loaded('old', ['gone']).stop();
  await tab.save();
  tab.loaded('new', ['kept']);
  await tab.save();
  expect(storage.contents()['app:list']).toMatch(/^(?!.*gone).*kept/);
});

describe('with sync', () => {
  async function twoTabs(options?: Parameters<typeof runList>[0]) {
    const storage = memoryStorage();
    const tabs = [await openTab(storage, options), await openTab(storage, options)] as const;
    const watchers = tabs.map((tab) => tab.loaded());
    for (const tab of tabs) await tab.save();
    return [...tabs, storage, watchers] as const;
  }

  it("shows another tab's answers, and neither reads nor writes in reply", async () => {
    const [one, two, storage] = await twoTabs({ staleAfter: 0 });
    one.send('changed');
    one.reads.answer(['new']);
    await one.save();
    const writes = storage.setItem.mock.calls.length;
    await two.save();
    await one.save();
    expect([two.shown(), two.reads.calls.length]).toEqual(['success new', 1]);
    expect(storage.setItem).toHaveBeenCalledTimes(writes);
  });

  it("keeps this tab's patches and reads, and takes over none of the other's", async () => {
    const [one, two, , [, watcher]] = await twoTabs();
    two.write('a+mine');
    two.watch('b');
    one.write('a+theirs');
    one.watch('c');
    one.loaded('d');
    for (const tab of [one, two, one]) await tab.save();
    expect(['b', 'c', 'd'].map(two.shown)).toEqual(['pending…', 'idle', 'success x']);
    expect(one.shown()).toBe('success x,theirs');
    two.writes.fail();
    expect(watcher!.seen.slice(2)).toEqual(['success x,mine', 'success x', 'success x…']);
  });

  it('keeps an entry that only the other tab has dropped', async () => {
    const [one, two, , [leaving, staying]] = await twoTabs({ keepFor: 0 });
    leaving!.stop();
    one.loaded('b');
    await one.save();
    expect([one.shown(), two.shown('b')]).toEqual(['idle', 'success x']);
    expect(staying!.seen).toEqual(['pending…', 'success x']);
  });

  it.each([false, true])(
    "loses the last user's data when the other tab signs out; a new user saves at once: %s",
    async (savesAtOnce) => {
      const [one, two, storage, [leaving]] = await twoTabs();
      leaving!.stop();
      two.write('a+secret');
      one.send('signedOut');
      if (savesAtOnce) one.loaded('b', ['new']);
      await one.save();
      await two.save();
      expect(two.shown()).toBe('pending…');
      expect(JSON.stringify([storage.contents(), two.runtime.getState()])).not.toMatch(/"x|secret/);
    },
  );
});

it("takes a server's entries as fresh, beside its own and not over a patch", () => {
  const server = runList();
  for (const name of ['a', 'b', 'c']) server.loaded(name, ['served']);
  const { runtime, loaded, watch, write, reads, shown } = runList();
  loaded('a');
  loaded('own');
  write('a+y');
  watch('b');
  hydrate(runtime, JSON.parse(JSON.stringify(server.runtime.getState())) as object);
  reads.answer(['older'], 'b');
  watch('c');
  expect(['a', 'b', 'c', 'own'].map(shown)).toEqual([
    'success x,y',
    'success served',
    'success served',
    'success x',
  ]);
});

describe('attached during a first read', () => {
  async function attachLate() {
    const storage = memoryStorage();
    const first = await openTab(storage, {}, false);
    first.loaded('a', ['stored']);
    await first.save();
    first.runtime.dispose();

    const tab = runList();
    const { seen } = tab.watch();
    const slices = { list: { version: 1 } };
    const saved = await openPersistence({ storage, prefix: 'app', slices, onError: jest.fn() });
    saved.attach(tab.runtime);
    closers.push(() => saved.close(), tab.runtime.dispose);
    return { ...tab, seen, storage, saved };
  }

  it('shows the stored data until the answer comes', async () => {
    const { reads, seen } = await attachLate();
    reads.answer(['new']);
    expect(seen).toEqual(['pending…', 'success stored…', 'success new']);
  });

  it('keeps the stored data if that read fails', async () => {
    const { reads, shown, storage, saved } = await attachLate();
    reads.fail();
    await saved.flush();
    expect(storage.contents()['app:list']).toContain('stored');
    expect(shown()).toBe('failure stored');
  });
});
