/** @jest-environment jsdom */
// Users have data like this. Never edit a fixture: every later release has to open it whole.
import { readFileSync } from 'node:fs';
import { memoryStorage } from '../set-up';
import { INITIAL, openApp } from './app';

type Contents = Record<'localStorage' | 'indexedDB', Record<string, string>>;

const opened: Awaited<ReturnType<typeof openApp>>[] = [];
afterEach(() => Promise.all(opened.splice(0).map(({ saved }) => saved.close())));

/** Puts what a release has stored in place. A Map behind Promises stands for IndexedDB. */
function restore(release: string, scene: string, prefix = 'app') {
  const text = readFileSync(`${__dirname}/../fixtures/${release}.json`, 'utf8');
  const contents = (JSON.parse(text) as Record<string, Contents>)[scene]!;
  localStorage.clear();
  for (const [key, value] of Object.entries(contents.localStorage))
    localStorage.setItem(key, value);
  const database = memoryStorage(contents.indexedDB);
  const storage = database.items.size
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
  ['noteWithRecord', 'app', { todos: ['saved', 'unsaved'] }],
  ['noteWithActions', 'rich', { seen: ['other tab', new Date(0)] }],
  ['noteOfSignOut', 'account', { todos: ['next user'] }],
])("finishes 2aaa689's %s once, and removes the note", async (scene, prefix, slices) => {
  const { visit } = restore('2aaa689', scene, prefix);
  expect((await visit()).runtime.getState()).toEqual({ ...INITIAL, ...slices });
  expect((await visit()).runtime.getState()).toEqual({ ...INITIAL, ...slices });
  expect(inLocalStorage()).toEqual({});
});

it('never shows the user whom a note of 2aaa689 has signed out', async () => {
  const { saved } = await restore('2aaa689', 'noteOfSignOut', 'account').visit();
  expect({ ...saved.state }).toEqual({ todos: ['next user'] });
});

it.each(['c5a9555', '2aaa689'])("keeps %s's backups when it makes one more", async (release) => {
  const { contents } = restore(release, 'backups');
  localStorage.setItem('app:todos', 'damaged');
  const app = await openApp(localStorage, 'app');
  app.send('todos/add', 'new');
  await app.saved.close();
  expect(inLocalStorage()).toEqual({ ...contents.localStorage, 'app:todos:backup:3': 'damaged' });
});
