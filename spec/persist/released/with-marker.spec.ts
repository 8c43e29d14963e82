// What releases have stored since there are queries, the outbox and the marker. Users have data like
// this. Never edit a fixture: every later release has to open it whole.
import { readFileSync } from 'node:fs';
import { loadQuery } from 'epic-runtime/query';
import { IDBFactory } from 'fake-indexeddb';
import { createStore, get, set } from 'idb-keyval';
import { dataIn } from '../lists';
import { memoryStorage } from '../set-up';
import { INITIAL, openApp } from './app';
import { openLibrary, type Note } from './library-app';

interface Contents {
  readonly localStorage: Record<string, string>;
  readonly indexedDB: Record<string, string>;
  readonly markers: Record<string, { generation: number; resets: string[] }>;
}

const page = globalThis as { document?: unknown; indexedDB?: unknown; localStorage?: unknown };
const closers: (() => unknown)[] = [];

afterEach(async () => {
  for (const close of closers.splice(0)) await close();
  delete page.document;
  delete page.indexedDB;
  delete page.localStorage;
});

/** `Object.keys` lists the keys of a real `localStorage`, which is how notes are found. */
function webStorage(items: Record<string, string>): Storage {
  const methods = {
    getItem: (key: string) => storage[key] ?? null,
    setItem: (key: string, text: string) => void (storage[key] = text),
    removeItem: (key: string) => void Reflect.deleteProperty(storage, key),
  };
  const storage = Object.assign(Object.create(methods) as Record<string, string>, items);
  return storage as unknown as Storage;
}

describe.each(['739a6fe'])('what %s has stored', (release) => {
  const text = readFileSync(`${__dirname}/../fixtures/${release}.json`, 'utf8');

  async function restore(scene: string) {
    const contents = (JSON.parse(text) as Record<string, Contents>)[scene]!;
    const storage = webStorage(contents.localStorage);
    Object.assign(page, { document: new EventTarget(), indexedDB: new IDBFactory() });
    page.localStorage = storage;
    const markers = createStore('epic-runtime', 'markers');
    for (const [prefix, marker] of Object.entries(contents.markers)) {
      await set(prefix, marker, markers);
    }
    return { contents, storage, markers };
  }

  async function visitAccount(storage: Parameters<typeof openApp>[0]) {
    const app = await openApp(storage, 'account');
    closers.push(() => app.saved.close());
    return app;
  }

  /** The tab that wrote the fixture is gone, which a page with no `document` knows at once. */
  async function visitLibrary(storage: Storage, write: (note: Note, id?: string) => Promise<void>) {
    delete page.document;
    const read = (id: number) => Promise.resolve({ title: `Today's ${id}`, notes: [] });
    const app = await openLibrary(storage, { read, write });
    closers.push(() => app.saved.close(), app.runtime.dispose);
    const entry = (id: number) => app.book.entry(app.runtime.getState(), { id });
    return { ...app, entry };
  }

  describe('of a query', () => {
    const IDS = Array.from({ length: 40 }, (_, id) => id);
    const stored = (id: number) => ({
      status: 'success',
      data: { title: `Bücher 📚 ${id}`, notes: [] },
      error: null,
      isFetching: false,
    });
    const hang = () => new Promise<void>(() => undefined);

    it('opens with the data of each entry, and without a patch or a failure', async () => {
      const { storage } = await restore('query');
      storage.removeItem('library:outbox');
      const { entry, reports } = await visitLibrary(storage, hang);
      expect(IDS.map(entry)).toMatchObject(IDS.map(stored));
      expect([entry(40).status, reports]).toEqual(['idle', []]);
    });

    it('shows the write that was pending once, when the outbox resumes it', async () => {
      const { storage } = await restore('query');
      let sent!: () => void;
      const sending = new Promise<void>((resolve) => (sent = resolve));
      const { entry, reports } = await visitLibrary(storage, () => (sent(), hang()));
      await sending;
      expect([entry(1).data?.notes, entry(2).data?.notes, reports]).toEqual([
        ['unconfirmed'],
        [],
        [],
      ]);
    });

    it("keeps its entries beside today's answers", async () => {
      const { storage } = await restore('query');
      storage.removeItem('library:outbox');
      const first = await visitLibrary(storage, hang);
      await loadQuery(first.runtime, first.book, { id: 40 });
      await first.saved.close();
      const { entry } = await visitLibrary(storage, hang);
      expect(IDS.map(entry)).toMatchObject(IDS.map(stored));
      expect(entry(40).data?.title).toBe("Today's 40");
    });
  });

  it('of the outbox shows its failed tries, and is sent in order under its ids', async () => {
    const { contents, storage } = await restore('outbox');
    const ids = (dataIn(contents.localStorage['library:outbox']) as { id: string }[]).map(
      ({ id }) => id,
    );
    const sent: unknown[] = [];
    let sentAll!: () => void;
    const sending = new Promise<void>((resolve) => (sentAll = resolve));
    const { runtime, saved, reports } = await visitLibrary(storage, (note, id) => {
      if (sent.push([id, note]) === ids.length) sentAll();
      return Promise.resolve();
    });
    expect(runtime.getState().outbox).toMatchObject([
      { tries: 2, error: { name: 'TypeError', message: 'Failed to fetch' } },
      { tries: 0, error: null },
      { tries: 0, error: null },
    ]);

    await sending;
    await runtime.whenIdle();
    await saved.close();
    expect(sent).toEqual(
      ['first', 'Käse 🧀', 'last'].map((text, at) => [ids[at], { book: 1, text }]),
    );
    expect([dataIn(storage.getItem('library:outbox') ?? undefined), reports]).toEqual([[], []]);
  });

  describe('of the marker', () => {
    it("withholds a signed-out user's record, and keeps the next user's", async () => {
      const { storage } = await restore('marker');
      const { runtime, reports } = await visitAccount(storage);
      expect([runtime.getState(), reports]).toEqual([{ ...INITIAL, count: 7 }, []]);
    });

    it('counts a sign-out of today on top of its own', async () => {
      const { contents, storage, markers } = await restore('marker');
      const { send, saved } = await visitAccount(storage);
      send('signedOut');
      await saved.close();
      const { generation, resets } = (await get<Contents['markers'][string]>('account', markers))!;
      expect([Math.floor(generation), resets.slice(0, -1)]).toEqual([
        3,
        contents.markers.account!.resets,
      ]);
    });

    it('lets a record from after the sign-out open', async () => {
      const { storage } = await restore('receiptsAfterSignOut');
      const { runtime, reports } = await visitAccount(storage);
      expect([runtime.getState().todos, reports]).toEqual([['next user'], []]);
    });

    it('finishes a sign-out whose page closed before the records were removed', async () => {
      const { contents, storage } = await restore('noteOfSignOut');
      const database = memoryStorage(contents.indexedDB);
      const { runtime, saved, reports } = await visitAccount({
        ...database,
        getItem: (key) => Promise.resolve(database.getItem(key)),
      });
      await saved.close();
      expect([runtime.getState(), reports]).toEqual([{ ...INITIAL, todos: ['next user'] }, []]);
      expect([Object.keys(database.contents()), Object.keys(storage)]).toEqual([
        ['account:todos'],
        [],
      ]);
    });
  });
});
