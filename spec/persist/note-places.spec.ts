/** @jest-environment jsdom */
import { openPersistence } from 'epic-runtime/persist';
import { openTab } from './lists';
import { memoryStorage, record, type Options } from './set-up';

const never = new Promise<never>(() => undefined);

afterEach(() => {
  localStorage.clear();
  sessionStorage.clear();
  Reflect.deleteProperty(globalThis, 'chrome');
});

const promised = (storage: Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>) => ({
  getItem: (key: string) => Promise.resolve(storage.getItem(key)),
  setItem: (key: string, text: string) => Promise.resolve(storage.setItem(key, text)),
  removeItem: (key: string) => Promise.resolve(storage.removeItem(key)),
});

/** A page that closes before its storage can answer. */
async function closeAfter(storage: ReturnType<typeof promised>, type: 'added' | 'signedOut') {
  let isGone = false;
  const dying: Options['storage'] = {
    ...storage,
    getItem: (key) => (isGone ? never : storage.getItem(key)),
  };
  const listen = jest.spyOn(window, 'addEventListener');
  const { runtime } = await openTab(dying, { readTimeout: Infinity });
  const onHide = listen.mock.calls.findLast(([name]) => name === 'pagehide')![1] as () => void;
  isGone = true;
  runtime.dispatch({ type, payload: 'private' });
  onHide();
}

it("keeps the note of a wrapped sessionStorage in that tab, which finds it when it's back", async () => {
  await closeAfter(promised(sessionStorage), 'added');
  expect(localStorage).toHaveLength(0);
  const back = await openTab(promised(sessionStorage));
  expect([back.items(), Object.keys(sessionStorage)]).toEqual([['private'], ['app:list']]);
});

it.each(['added', 'signedOut'] as const)(
  "leaves nothing in a visited site's storages from a content script: %s",
  async (type) => {
    Object.assign(globalThis, { chrome: { runtime: { id: 'extension' } } });
    await closeAfter(promised(memoryStorage() as never), type);
    expect([localStorage.length, sessionStorage.length]).toEqual([0, 0]);
  },
);

it('leaves the note of a reset during its dispatch, and removes it with the record', async () => {
  localStorage.setItem('app:list', record(['secret']));
  const { runtime, saved } = await openTab(localStorage);
  runtime.dispatch({ type: 'signedOut' });
  expect(Object.keys(localStorage)).toEqual(['app:list', expect.stringMatching(/^app:reset:/)]);
  await saved.close();
  expect(localStorage).toHaveLength(0);
});

it("wipes a tab's own storage when its other persistence follows a reset", async () => {
  const shared = memoryStorage();
  const tab = await openTab(shared, { followReset: true, slices: { other: { version: 1 } } });
  const own = await openPersistence({
    storage: sessionStorage,
    prefix: 'app',
    slices: { list: { version: 1 } },
  });
  own.attach(tab.runtime);
  tab.add('secret');
  await own.flush();
  await (await openTab(shared)).signOut();
  await own.close();
  expect([tab.items(), sessionStorage.length]).toEqual([[], 0]);
});
