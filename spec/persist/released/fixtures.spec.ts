/** @jest-environment jsdom */
// Users have data like this. Never edit a fixture: every later release has to open it whole.
import { readFileSync } from 'node:fs';
import { memoryStorage } from '../set-up';
import { INITIAL, openApp } from './app';

type Contents = Record<'localStorage' | 'indexedDB', Record<string, string>>;

const opened: Awaited<ReturnType<typeof openApp>>[] = [];
afterEach(() => Promise.all(opened.splice(0).map(({ saved }) => saved.close())));

/** Puts what a release has stored in place. A Map, or `behind`, stands for IndexedDB. */
function restore(release: string, scene: string, prefix = 'app', behind?: Storage) {
  const text = readFileSync(`${__dirname}/../fixtures/${release}.json`, 'utf8');
  const contents = (JSON.parse(text) as Record<string, Contents>)[scene]!;
  localStorage.clear();
  for (const [key, value] of Object.entries(contents.localStorage))
    localStorage.setItem(key, value);
  const database = behind ?? memoryStorage();
  const records = Object.entries(contents.indexedDB);
  for (const [key, value] of records) database.setItem(key, value);
  const storage = records.length
    ? {
        getItem: (key: string) => Promise.resolve(database.getItem(key)),
        setItem: (key: string, value: string) => Promise.resolve(database.setItem(key, value)),
        removeItem: (key: string) => Promise.resolve(database.removeItem(key)),
      }
    : localStorage;

  async function visit() {
    await opened.pop()?.saved.close();
    const app = await openApp(storage, prefix);
    opened.push(app);
    // A note's actions wait for the reducer, which comes with the runtime.
    await new Promise((resolve) => setTimeout(resolve));
    await app.saved.flush();
    expect(app.reports).toEqual([]);
    return app;
  }
  return { contents, visit };
}

const inLocalStorage = () => Object.fromEntries(Object.entries(localStorage));

const TODO = { text: 'Käse 🧀 "quoted"', due: null, tabs: { since: 1, saved: {} } };
const RECORDS = { todos: [TODO], count: 0, editor: { text: 'Dear Sir', cursor: 0 } };
const SEEN = [new Map([['rxjs', new Date(0)]])];

it.each([
  ['c5a9555', 'records', 'app', RECORDS],
  // Nothing in this record says that the field was removed on purpose.
  ['c5a9555', 'removedField', 'app', { settings: { theme: 'dark', banner: 'Welcome' } }],
  ['c5a9555', 'nullSlices', 'app', { user: null, selection: null }],
  ['c5a9555', 'serialized', 'rich', { seen: SEEN }],
  ['c5a9555', 'backups', 'app', { todos: ['new'] }],
  ['2aaa689', 'records', 'app', RECORDS],
  ['2aaa689', 'nullSlices', 'app', { user: null, selection: null }],
  ['2aaa689', 'removedField', 'app', { settings: { theme: 'dark' } }],
  ['2aaa689', 'serialized', 'rich', { seen: SEEN }],
  ['2aaa689', 'backups', 'app', { todos: ['new'] }],
  ['2aaa689', 'receipts', 'app', { todos: ['one', 'two', 'three'], user: null }],
  ['2aaa689', 'receiptsAfterSignOut', 'account', { todos: ['next user'] }],
  ['739a6fe', 'records', 'app', RECORDS],
  ['739a6fe', 'nullSlices', 'app', { user: null, selection: null }],
  ['739a6fe', 'removedField', 'app', { settings: { theme: 'dark' } }],
  ['739a6fe', 'serialized', 'rich', { seen: SEEN }],
  ['739a6fe', 'backups', 'app', { todos: ['new'] }],
  ['739a6fe', 'receipts', 'app', { todos: ['one', 'two', 'three'], user: null }],
])("opens %s's %s whole, untouched, and builds on it", async (release, scene, prefix, slices) => {
  const { contents, visit } = restore(release, scene, prefix);
  const first = await visit();
  const state = { ...INITIAL, ...slices };
  expect([first.runtime.getState(), inLocalStorage()]).toEqual([state, contents.localStorage]);

  first.send('todos/add', 'today');
  expect((await visit()).runtime.getState()).toEqual({
    ...state,
    todos: [...state.todos, 'today'],
  });
});

it.each([
  ['2aaa689', 'noteWithRecord', 'app', { todos: ['saved', 'unsaved'] }],
  ['2aaa689', 'noteWithActions', 'rich', { seen: ['other tab', new Date(0)] }],
  ['2aaa689', 'noteOfSignOut', 'account', { todos: ['next user'] }],
  ['739a6fe', 'noteWithRecord', 'app', { todos: ['saved', 'unsaved'] }],
  ['739a6fe', 'noteWithActions', 'rich', { seen: ['other tab', new Date(0)] }],
])("finishes %s's %s once, and removes the note", async (release, scene, prefix, slices) => {
  const { visit } = restore(release, scene, prefix);
  expect((await visit()).runtime.getState()).toEqual({ ...INITIAL, ...slices });
  expect((await visit()).runtime.getState()).toEqual({ ...INITIAL, ...slices });
  expect(inLocalStorage()).toEqual({});
});

describe('a note that 2aaa689 has left in localStorage, though it belongs elsewhere,', () => {
  const asContentScript = () => Object.assign(globalThis, { chrome: { runtime: { id: 'x' } } });
  afterEach(() => {
    sessionStorage.clear();
    Reflect.deleteProperty(globalThis, 'chrome');
  });

  it.each(['a wrapped sessionStorage', 'a content script'])('is finished for %s', async (what) => {
    if (what === 'a content script') asContentScript();
    const behind = what === 'a content script' ? undefined : sessionStorage;
    const { runtime } = await restore('2aaa689', 'noteWithRecord', 'app', behind).visit();
    expect([runtime.getState().todos, inLocalStorage()]).toEqual([['saved', 'unsaved'], {}]);
  });

  it('waits for its own tab, if this one has another sessionStorage', async () => {
    const { contents, visit } = restore('2aaa689', 'noteWithRecord', 'app', sessionStorage);
    sessionStorage.clear();
    const { runtime } = await visit();
    expect([runtime.getState().todos, inLocalStorage()]).toEqual([[], contents.localStorage]);
  });

  it('goes to a backup if a visited site could have made it up', async () => {
    asContentScript();
    const { contents } = restore('2aaa689', 'noteWithRecord');
    const [key, text] = Object.entries(contents.localStorage)[0]!;
    const note = { ...(JSON.parse(text) as { record: string }), known: { none: 0 } };
    localStorage.setItem(key, JSON.stringify(note));
    const area = memoryStorage();
    const app = await openApp(
      { ...area, getItem: (at) => Promise.resolve(area.getItem(at)) },
      'app',
    );
    await app.saved.close();
    expect([app.runtime.getState(), area.contents(), inLocalStorage(), app.reports.length]).toEqual(
      [INITIAL, { 'app:todos:backup:1': note.record }, {}, 1],
    );
  });
});

it('never shows the user whom a note of 2aaa689 has signed out', async () => {
  const { saved } = await restore('2aaa689', 'noteOfSignOut', 'account').visit();
  expect({ ...saved.state }).toEqual({ todos: ['next user'] });
});

it.each(['c5a9555', '2aaa689', '739a6fe'])(
  "keeps %s's backups when it makes one more",
  async (release) => {
    const { contents } = restore(release, 'backups');
    localStorage.setItem('app:todos', 'damaged');
    const app = await openApp(localStorage, 'app');
    app.send('todos/add', 'new');
    await app.saved.close();
    expect(inLocalStorage()).toEqual({ ...contents.localStorage, 'app:todos:backup:3': 'damaged' });
  },
);
