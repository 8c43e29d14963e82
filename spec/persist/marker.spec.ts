// The marker in a real implementation of IndexedDB. Each tab has a storage object of its own, and no
// news reaches it, so the database is all that they have in common.
import { IDBFactory } from 'fake-indexeddb';
import { fail, settle } from '../support/fixtures';
import { dataIn, openTab } from './lists';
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
