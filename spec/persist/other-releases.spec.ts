import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type * as Core from 'epic-runtime';
import type * as Persist from 'epic-runtime/persist';
import { combineReducers, legacy_createStore } from 'redux';
import { persistReducer, persistStore } from 'redux-persist';
import superjson from 'superjson';
import { ROOT } from '../support/type-check';
import { added, dataIn, listReducer, openTab } from './lists';
import { memoryStorage, open, type Options } from './set-up';
import { simulateBrowser } from './simulated-browser';

const RELEASE = 'c5a9555';
const folder = path.join(ROOT, '.scratch/persist', RELEASE);

beforeAll(() => {
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', RELEASE, 'src'], { cwd: ROOT, maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
});

/** A tab that runs the released code, whose slice `list` is whatever was last set. */
async function openReleased(storage: Options['storage'], serializer?: Options['serializer']) {
  const core = jest.requireActual<typeof Core>(`${folder}/src/index.ts`);
  const persist = jest.requireActual<typeof Persist>(`${folder}/src/persist/index.ts`);
  const slices = { list: { version: 1 } };
  const saved = await persist.openPersistence({ storage, prefix: 'app', slices, serializer });
  const reducer = (slice: unknown = 'initial', action: { type: string; value?: unknown }) =>
    action.type === 'set' ? action.value : slice;
  const runtime = core.createRuntime({
    modules: [core.defineModule({ name: 'list', reducer })],
    preloadedState: saved.state,
    checks: false,
  });
  saved.attach(runtime);
  return {
    state: saved.state,
    save: (value: unknown) => (runtime.dispatch({ type: 'set', value }), saved.flush()),
  };
}

it.each<[unknown, Options['serializer']?]>([
  [null],
  [0],
  [''],
  [[{ text: 'Käse 🧀', tabs: { since: 1, saved: {} } }]],
  [{ a: 1, tabs: { since: 1, saved: {} } }],
  [new Map([[1, new Date(0)]]), superjson],
])(
  'opens what the released code wrote, and leaves it as it is: %p',
  async (...[value, serializer]) => {
    const storage = memoryStorage();
    await (await openReleased(storage, serializer)).save(value);
    const slices = { list: { version: 1 } };
    const { saved, runtime, reports } = await open(storage, { slices, serializer }, ['list']);
    await saved.close();
    expect([saved.state, runtime.getState(), reports]).toEqual([
      { list: value },
      { list: value },
      [],
    ]);
    expect(storage.setItem).toHaveBeenCalledTimes(1);
  },
);

it('writes records with receipts that the released code reads, and backs up what that overwrites', async () => {
  const storage = memoryStorage();
  const stale = await openReleased(storage);
  const restore = simulateBrowser();
  const [one, two] = [await openTab(storage), await openTab(storage)];
  await two.save('milk');
  expect(storage.items.get('app:list')).toContain('"tabs":');
  await one.saved.close();

  await stale.save(['tea']);
  const overwritten = two.save('eggs');
  await overwritten.finally(() => two.saved.close()).finally(restore);
  expect((await openReleased(storage)).state).toEqual({ list: ['tea', 'eggs'] });
  expect([dataIn(storage.items.get('app:list:backup:1')), two.messages()]).toEqual([
    ['milk'],
    [expect.stringMatching(/written over this tab's record/)],
  ]);
});

it("the manual's import recipe starts from what redux-persist really writes", async () => {
  const items = new Map<string, string>();
  const storage = {
    getItem: () => Promise.resolve(null),
    setItem: (key: string, text: string) => Promise.resolve(items.set(key, text)),
    removeItem: () => Promise.resolve(),
  };
  const reducer = combineReducers({ cart: listReducer });
  const store = legacy_createStore(persistReducer({ key: 'root', storage, timeout: 0 }, reducer));
  const persistor = persistStore(store as never);
  await new Promise<void>((resolve) => persistor.subscribe(resolve));
  store.dispatch(added('tea'));
  await persistor.flush();
  expect(readFileSync(path.join(ROOT, 'docs/migrating/from-redux-persist.md'), 'utf8')).toContain(
    `\`${items.get('persist:root')!}\``,
  );
});
