import { types } from 'node:util';
import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { createRuntime, defineModule, defineReducer, defineRequest } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { combineReducers, type Action, type StoreEnhancer } from 'redux';
import { EMPTY, of } from 'rxjs';
import { fail, settle } from '../support/fixtures';
import { added, list, openTab } from './lists';
import { memoryStorage, open, record, type Options } from './set-up';

const initial = { theme: 'light', size: 12, open: false };
type Settings = typeof initial;

/** Opens a stored `list` slice that is an object, and notes what its epic first sees. */
async function openSettings(data: unknown, options: object = {}, late = false) {
  const storage = memoryStorage({ 'app:list': record(data) });
  const seen: unknown[] = [];
  const settings = defineModule({
    name: 'list',
    reducer: defineReducer(initial).handleAction(added, (old) => ({ ...old, size: 13 })),
    epic: (_, state$) => (seen.push(state$.value.list), EMPTY),
  });
  const slices = { list: { version: 1, ...options } };
  const tab = await openTab(storage, { slices }, late ? [] : [settings]);
  if (late) tab.runtime.add(settings);
  return { ...tab, storage, seen };
}

describe.each([
  ['at start-up', false],
  ['late', true],
])('a module that loads %s', (_, late) => {
  const pickTheme = ({ theme }: Settings) => theme;

  it.each<[string, unknown, object]>([
    ['a field that a release has added', { theme: 'dark', size: 12 }, {}],
    ['what pick left out', { theme: 'dark' }, { pick: ({ theme }: Settings) => ({ theme }) }],
    [
      'what merge takes from it',
      'dark',
      { pick: pickTheme, merge: (theme: string, current: Settings) => ({ ...current, theme }) },
    ],
  ])('gets from its initial slice %s, before any epic runs', async (_, data, options) => {
    const { seen, saved, storage } = await openSettings(data, options, late);
    await saved.close();
    expect([seen, storage.setItem.mock.calls]).toEqual([[{ ...initial, theme: 'dark' }], []]);
  });

  it.each<[unknown, object, RegExp]>([
    ['dark', { pick: pickTheme }, /Give a merge/],
    [{}, { merge: (_: unknown, _now: unknown) => fail('no') }, /merge failed: no/],
  ])("reports data that can't be its slice, and backs it up: %j", async (data, options, reason) => {
    const tab = await openSettings(data, options, late);
    expect([tab.items(), tab.messages()]).toEqual([initial, [expect.stringMatching(reason)]]);
    await tab.save('');
    expect(tab.storage.items.get('app:list:backup:1')).toBe(record(data));
  });
});

it.each([['closed'], [[1]], [0]])('takes a member of a union of another kind: %j', async (data) => {
  const { items, messages } = await openSettings(data);
  expect([items(), messages()]).toEqual([data, []]);
});

describe('what the app has emptied', () => {
  async function reopened(value: unknown, options: object, laterFields = {}) {
    const storage = memoryStorage();
    const visit = (start: object) => {
      const reducer = defineReducer<unknown>(start).handleAction(added, () => value);
      const slices = { list: { version: 1, ...options } };
      return openTab(storage, { slices }, [defineModule({ name: 'list', reducer })]);
    };
    await (await visit(initial)).save('');
    const { items, messages } = await visit({ ...initial, ...laterFields });
    expect(messages()).toEqual([]);
    return items();
  }

  it.each([[null], [{ size: 1 }], [{ ...initial, theme: undefined }]])(
    'stays empty at the next visit: %j',
    async (value) => expect(await reopened(value, {})).toEqual(value),
  );

  it('is told from the fields that pick leaves out, and those that a release adds', async () => {
    const pick = ({ theme, size }: Settings) => ({ theme, size });
    expect(await reopened({ size: 1 }, { pick }, { zoom: 2 })).toEqual({
      size: 1,
      open: false,
      zoom: 2,
    });
  });
});

it.each([{}, { parse: (data: unknown) => data }])(
  'takes null for an object slice: %p',
  async (options) => {
    const { items, messages } = await openSettings(null, options);
    expect([items(), messages()]).toEqual([null, []]);
  },
);

describe('a merge with two parameters', () => {
  const merged = { ...initial, theme: 'dark' };

  it('that is async is waited for on opening', async () => {
    const merge = async (theme: string, _unused: unknown) => ({
      ...initial,
      theme: await Promise.resolve(theme),
    });
    const { seen, messages } = await openSettings('dark', { merge });
    expect([seen, messages()]).toEqual([[merged], []]);
  });

  it('that only returns a Promise, as compiled code does, has its slice put in', async () => {
    const merge = (theme: string, _unused: unknown) => Promise.resolve({ ...initial, theme });
    const { items, messages, storage } = await openSettings('dark', { merge });
    await settle();
    expect([items(), messages(), storage.setItem.mock.calls]).toEqual([merged, [], []]);
  });
});

describe('saved.state', () => {
  const openStored = () =>
    openPersistence({
      storage: memoryStorage({ 'app:settings': record({ theme: 'dark' }) }),
      prefix: 'app',
      slices: { settings: { version: 1 } },
    });
  const reducer = defineReducer(initial);

  it('is plain data, and a copy of it serves as well', async () => {
    const saved = await openStored();
    const copy = structuredClone(saved.state);
    expect([types.isProxy(saved.state), copy]).toEqual([false, { settings: { theme: 'dark' } }]);
    const runtime = createRuntime({ reducer: { settings: reducer }, preloadedState: copy });
    saved.attach(runtime);
    expect(runtime.getState()).toEqual({ settings: { ...initial, theme: 'dark' } });
  });

  it('is completed under a root reducer too', async () => {
    const saved = await openStored();
    const runtime = createRuntime({
      reducer: combineReducers({ settings: reducer }),
      preloadedState: saved.state,
    });
    expect(runtime.getState()).toEqual({ settings: { ...initial, theme: 'dark' } });
  });
});

it('saves a start-up change to a slice with no record', async () => {
  const storage = memoryStorage();
  const eager = defineModule({ name: 'eager', epic: () => of(added('id')) });
  await (await openTab(storage, {}, [list, eager])).saved.close();
  expect(storage.contents()).toEqual({ 'app:list': record(['id']) });
});

it.each([
  ['loaded', [list]],
  ['not loaded', []],
])(
  'a sign-out at start-up removes the record and backups of a slice that is %s',
  async (_, loaded) => {
    const storage = memoryStorage({ 'app:list': record(['milk']), 'app:list:backup:1': 'old' });
    // On the stored user only, since a reset starts the epic again.
    let isExpired = true;
    const session = defineModule({
      name: 'session',
      epic: () => (isExpired ? ((isExpired = false), of({ type: 'signedOut' })) : EMPTY),
    });
    const tab = await openTab(storage, {}, [...loaded, session]);
    tab.runtime.add(list);
    await tab.saved.close();
    expect([tab.items(), storage.contents()]).toEqual([[], {}]);
  },
);

it("never restores a request's status as pending, nor takes it from another tab", async () => {
  const load = defineRequest({ name: 'load', work: () => new Promise<never>(() => undefined) });
  const storage = memoryStorage();
  const options = { slices: { load: { version: 1 } }, sync: true };
  const [one, two] = [
    await openTab(storage, options, [load]),
    await openTab(storage, options, [load]),
  ];
  one.runtime.dispatch(load.request() as never);
  await one.saved.flush();
  const three = await openTab(storage, options, [load]);
  expect([one, two, three].map(({ runtime }) => runtime.getState())).toMatchObject(
    ['pending', 'idle', 'idle'].map((status) => ({ load: { status } })),
  );
  await Promise.all([one, two, three].map(({ saved }) => saved.close()));
  expect(storage.setItem).toHaveBeenCalledTimes(1);
});

it('writes nothing from the past when the shown state falls out of maxAge', async () => {
  const storage = memoryStorage();
  const saved = await openPersistence({ storage, prefix: 'app', slices: { n: { version: 1 } } });
  const reducer = defineReducer(0).handleAction(added, (n) => n + 1);
  const runtime = createRuntime({
    reducer: { n: reducer },
    devTools: instrument(undefined, { maxAge: 50 }) as StoreEnhancer,
  });
  saved.attach(runtime);
  for (let n = 0; n < 100; n++) runtime.dispatch(added(''));
  const { liftedStore } = runtime as unknown as EnhancedStore<unknown, Action, null>;
  liftedStore.dispatch(ActionCreators.jumpToState(0));
  runtime.dispatch(added(''));
  await saved.close();
  expect(runtime.getState().n).toBeLessThan(60);
  expect(storage.contents()).toEqual({ 'app:n': record(101) });
});

it('opens a record that starts with a byte order mark', async () => {
  const { saved, reports } = await open(memoryStorage({ 'app:a': `\uFEFF${record(1)}` }));
  expect([saved.state, reports]).toEqual([{ a: 1 }, []]);
});

it("takes another library's record with a version for damage, and not for a newer one", async () => {
  const foreign = '{"state":{},"version":3}';
  const storage = memoryStorage({ 'app:list': foreign });
  await (await openTab(storage)).save('tea');
  expect(storage.contents()).toEqual({ 'app:list': record(['tea']), 'app:list:backup:1': foreign });
});

it.each<[string, Partial<Options>]>([
  ['pick', { slices: { list: { version: 1, pick: (all) => Promise.resolve(all) } } }],
  [
    'serializer.stringify',
    { serializer: { stringify: () => Promise.reject(new Error()) as never, parse: String } },
  ],
  ['storage', { storage: () => Promise.resolve(memoryStorage()) as never }],
])('refuses a Promise from %s by name', async (name, options) => {
  const storage = memoryStorage();
  const tab = await openTab(storage, options);
  await expect(tab.save('tea')).rejects.toThrow(`${name} returned a Promise`);
  expect(storage.contents()).toEqual({});
});
