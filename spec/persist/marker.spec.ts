// The marker in a real implementation of IndexedDB. Each tab has a storage object of its own, and no
// news reaches it, so the database is all that they have in common.
import { defineModule } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { IDBFactory } from 'fake-indexeddb';
import { createStore, set } from 'idb-keyval';
import { fail, settle } from '../support/fixtures';
import { dataIn, listReducer, openTab } from './lists';
import { memoryStorage, record } from './set-up';

const page = globalThis as { document?: unknown; indexedDB?: unknown };
const { BroadcastChannel } = globalThis;

beforeEach(() => {
  Object.assign(page, { document: new EventTarget(), indexedDB: new IDBFactory() });
  Object.assign(page, { BroadcastChannel: undefined });
});
afterEach(() => {
  Object.assign(page, { BroadcastChannel });
  delete page.document;
  delete page.indexedDB;
});

function sharedStorage(initial: Record<string, string> = {}) {
  const storage = memoryStorage(initial);
  const open = () =>
    openTab({ ...storage, getItem: (key) => Promise.resolve(storage.getItem(key)) });
  return { storage, open };
}

it('tells a tab that has heard nothing of a reset, before that tab writes', async () => {
  const { storage, open } = sharedStorage({ 'app:list': record(['secret']) });
  const [one, two] = [await open(), await open()];
  two.add('unsaved secret');
  await one.signOut();
  await two.saved.flush();
  await two.save('next user');
  expect(dataIn(storage.items.get('app:list'))).toEqual(['next user']);
});

it('counts the reset of a tab that has missed two others', async () => {
  const { storage, open } = sharedStorage();
  const [one, asleep] = [await open(), await open()];
  await one.signOut();
  await one.signOut();
  await one.save('secret');
  asleep.runtime.dispatch({ type: 'signedOut' });
  await asleep.save('next user');
  expect(dataIn(storage.items.get('app:list'))).toEqual(['next user']);
});

it('never shows a record from before a sign-out that turns up again, with no Web Locks', async () => {
  const { storage, open } = sharedStorage();
  const alone = await open();
  await alone.save('secret');
  const stale = storage.items.get('app:list')!;
  await alone.signOut();
  storage.items.set('app:list', stale);
  expect([(await open()).items(), storage.contents()]).toEqual([[], {}]);
});

it('loses no data when the database is deleted', async () => {
  const { storage, open } = sharedStorage();
  const one = await open();
  await one.signOut();
  await one.save('milk');
  page.indexedDB = new IDBFactory();
  await (await open()).save('eggs');
  await one.save('tea');
  expect(dataIn(storage.items.get('app:list'))).toEqual(['milk', 'eggs', 'tea']);
});

describe("when the site's data is cleared", () => {
  async function clearBehindTab() {
    const { storage, open } = sharedStorage({ 'app:list': record(['secret']) });
    const asleep = await open();
    asleep.add('unsaved secret');
    storage.items.clear();
    page.indexedDB = new IDBFactory();
    return { storage, open, asleep };
  }

  it('a tab drops what it had, though it has never seen a reset', async () => {
    const { storage, asleep } = await clearBehindTab();
    await asleep.saved.flush();
    expect([asleep.items(), storage.contents()]).toEqual([[], {}]);
  });

  it('a tab can tell even after the next user has stored a record, and leaves that', async () => {
    const { storage, open, asleep } = await clearBehindTab();
    await (await open()).save('next user');
    await asleep.saved.flush();
    expect(dataIn(storage.items.get('app:list'))).toEqual(['next user']);
  });

  it("the tab that has signed out keeps the next user's first change", async () => {
    const { storage, open } = sharedStorage({ 'app:list': record(['secret']) });
    const tab = await open();
    await tab.signOut();
    page.indexedDB = new IDBFactory();
    await tab.save('next user');
    expect(dataIn(storage.items.get('app:list'))).toEqual(['next user']);
  });
});

it('saves and resets with a database that is refused', async () => {
  page.indexedDB = { open: () => fail('denied') };
  const { storage, open } = sharedStorage({ 'app:list': record(['secret']) });
  const tab = await open();
  await tab.signOut();
  await tab.save('milk');
  expect([storage.contents(), tab.messages()]).toEqual([{ 'app:list': record(['milk']) }, []]);
});

describe('a second prefix on a runtime that follows resets', () => {
  const slices = { draft: { version: 1 } };
  const draft = defineModule({ name: 'draft', reducer: listReducer });

  function setUp() {
    const storage = memoryStorage();
    const own = () => ({
      ...storage,
      getItem: (key: string) => Promise.resolve(storage.getItem(key)),
    });
    async function open() {
      const tab = await openTab(own(), { followReset: true });
      async function openEditor(module = draft) {
        const editor = await openPersistence({ storage: own(), prefix: 'editor', slices });
        editor.attach(tab.runtime);
        tab.runtime.add(module);
        return editor;
      }
      return { ...tab, openEditor };
    }
    return { open, stored: () => dataIn(storage.items.get('editor:draft')) };
  }

  it("hides the last user's data, and keeps the next user's when a tab follows late", async () => {
    const { open, stored } = setUp();
    const [late, front] = [await open(), await open()];
    const lateEditor = await late.openEditor();
    await Promise.all([late.save('secret'), lateEditor.flush()]);
    await front.signOut();
    const next = await open();
    const editor = await next.openEditor();
    expect(next.runtime.getState()).toEqual({ list: [], draft: [] });
    await Promise.all([next.save('next user'), editor.flush()]);
    await late.save('dropped');
    await lateEditor.flush();
    expect(stored()).toEqual(['next user']);
  });

  it.each(['flush', 'close'] as const)(
    "keeps the next user's after a %s, though the tab that signed out had closed the prefix",
    async (end) => {
      const { open, stored } = setUp();
      const [late, front] = [await open(), await open()];
      const lateEditor = await late.openEditor();
      await Promise.all([late.save('last user'), lateEditor.flush()]);
      await (await front.openEditor()).close();
      await front.signOut();
      const next = await open();
      const editor = await next.openEditor();
      await Promise.all([next.save('next user'), editor[end]()]);
      await late.save('dropped');
      await lateEditor.flush();
      expect(stored()).toEqual(['last user', 'next user']);
    },
  );

  it.each(['closed', 'kept'])('keeps a record that was %s before the sign-out', async (how) => {
    const { open, stored } = setUp();
    const kept = defineModule({ name: 'draft', reducer: listReducer, keepOnReset: true });
    const first = await open();
    const editor = await first.openEditor(how === 'kept' ? kept : draft);
    await Promise.all([first.save('mine'), how === 'kept' ? editor.flush() : editor.close()]);
    await (await open()).signOut();
    await (await (await open()).openEditor()).flush();
    expect(stored()).toEqual(['mine']);
  });
});

describe('a database that gives no answer', () => {
  afterEach(() => jest.useRealTimers());

  it('costs the page one wait and one report', async () => {
    jest.useFakeTimers();
    page.indexedDB = { open: () => ({}) };
    const { storage, open } = sharedStorage();
    const opening = open();
    await jest.advanceTimersByTimeAsync(10_000);
    const tab = await opening;
    // The clock stands still from here on, so another wait would never end.
    await tab.save('secret');
    await tab.signOut();
    await tab.save('milk');
    const second = await openTab(storage, { prefix: 'other' });
    expect([storage.contents(), tab.messages(), second.messages()]).toEqual([
      { 'app:list': record(['milk']) },
      [expect.stringMatching(/no answer in 10000 ms. Until IndexedDB answers/)],
      [],
    ]);
  });

  it('is used again once it answers', async () => {
    const working = new IDBFactory();
    const database: { open(name: string): object } = { open: () => ({}) };
    page.indexedDB = database;
    const { storage, open } = sharedStorage();
    const tab = await openTab(
      { ...storage, getItem: (key) => Promise.resolve(storage.getItem(key)) },
      { readTimeout: 200 },
    );
    database.open = (name) => working.open(name);
    await tab.save('secret');
    // This write waits behind the read of the marker that the save has begun.
    await set('any', 1, createStore('epic-runtime', 'markers'));
    const other = await open();
    await other.save('secret');
    tab.add('unsaved secret');
    await other.signOut();
    await tab.saved.flush();
    expect([tab.items(), storage.contents(), tab.messages().length]).toEqual([[], {}, 1]);
  });
});

it('lets a tab that is alone reset and write before flush returns, even in mid-turn', async () => {
  const storage = memoryStorage({ 'app:list': record(['secret']) });
  const tab = await openTab(storage, { writeDelay: 0 });
  tab.add('secret');
  await settle();
  tab.runtime.dispatch({ type: 'signedOut' });
  const flushed = tab.save('milk');
  expect(dataIn(storage.items.get('app:list'))).toEqual(['milk']);
  await flushed;
  expect((await openTab({ ...storage })).items()).toEqual(['milk']);
});

it("takes no Web Lock outside a browser, so separate storages don't wait for each other", async () => {
  delete page.document;
  const request = jest.fn();
  const before = Object.getOwnPropertyDescriptor(globalThis, 'navigator');
  Object.defineProperty(globalThis, 'navigator', {
    value: { locks: { request } },
    configurable: true,
  });
  try {
    await (await sharedStorage().open()).save('milk');
  } finally {
    if (before) Object.defineProperty(globalThis, 'navigator', before);
    else Reflect.deleteProperty(globalThis, 'navigator');
  }
  expect(request).not.toHaveBeenCalled();
});
