import { createRuntime, defineModule, defineReducer, hydrate } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { combineReducers } from 'redux';
import { firstValueFrom } from 'rxjs';
import { added, list, listReducer, openTab } from './lists';
import { memoryStorage, record, type Options } from './set-up';

const settings = defineModule({ name: 'settings', reducer: defineReducer({ theme: '', size: 1 }) });
const STORED = { 'app:list': record(['milk']), 'app:settings': record({ theme: 'dark' }) };
const WHOLE = { list: ['milk'], settings: { theme: 'dark', size: 1 } };

async function open(storage: Options['storage'], prefix = 'app') {
  const onError = jest.fn();
  const slices = { list: { version: 1 }, settings: { version: 1 } };
  return { onError, saved: await openPersistence({ storage, prefix, slices, onError }) };
}

const run = (preloadedState = {}) =>
  createRuntime({ modules: [list, settings], preloadedState, resetOn: ['signedOut'] });

describe('a runtime that is running already', () => {
  it('gets the stored slices whole, in one change, and nothing is written', async () => {
    const [storage, runtime] = [memoryStorage(STORED), run()];
    const { saved, onError } = await open(storage);
    expect(saved.state.list).toEqual(['milk']);
    const seen: unknown[] = [];
    runtime.subscribe(() => seen.push(runtime.getState()));
    saved.attach(runtime);
    saved.attach(runtime);
    await saved.close();
    expect([seen, storage.setItem.mock.calls, onError.mock.calls]).toEqual([[WHOLE], [], []]);
  });

  it.each([
    [
      'has changed',
      () => {
        const runtime = run();
        runtime.dispatch(added('tea'));
        return runtime;
      },
    ],
    ['was preloaded with from elsewhere', () => run({ list: ['tea'] })],
  ])('gives a slice that it %s to a backup, with a report', async (_, start) => {
    const [storage, runtime] = [memoryStorage(STORED), start()];
    const { saved, onError } = await open(storage);
    expect({ ...saved.state }).toHaveProperty('list');
    saved.attach(runtime);
    await saved.close();
    expect([runtime.getState(), storage.contents()]).toEqual([
      WHOLE,
      { ...STORED, 'app:list:backup:1': record(['tea']) },
    ]);
    expect(onError.mock.calls).toMatchObject([
      [{ slice: 'list', error: { message: expect.stringMatching(/before attach/) } }],
    ]);
  });

  it('has a slice with no record saved, and one with a damaged record too', async () => {
    const [storage, runtime] = [memoryStorage({ 'app:list': 'damaged' }), run()];
    runtime.dispatch(added('tea'));
    const { saved } = await open(storage);
    saved.attach(runtime);
    await saved.close();
    expect(storage.contents()).toEqual({
      'app:list': record(['tea']),
      'app:list:backup:1': 'damaged',
    });
  });

  it('gives a module that loads later its slice, and selects it whole before that', async () => {
    const runtime = createRuntime({ modules: [] });
    const { saved } = await open(memoryStorage(STORED));
    saved.attach(runtime);
    const early = await firstValueFrom(runtime.select(settings));
    runtime.add(settings);
    expect(early).toEqual(WHOLE.settings);
    expect((runtime.getState() as typeof WHOLE).settings).toBe(early);
  });

  it("keeps the fields that aren't stored", async () => {
    const runtime = run({ settings: { theme: '', size: 2 } });
    const slices = {
      settings: { version: 1, pick: ({ theme }: { theme: string }) => ({ theme }) },
    };
    const storage = memoryStorage(STORED);
    const saved = await openPersistence({ storage, prefix: 'app', slices });
    saved.attach(runtime);
    await saved.close();
    expect([runtime.getState().settings, storage.contents()]).toEqual([
      { theme: 'dark', size: 2 },
      STORED,
    ]);
  });

  it('gets them under a root reducer too', async () => {
    const runtime = createRuntime({ reducer: combineReducers({ list: listReducer }) });
    (await open(memoryStorage(STORED))).saved.attach(runtime);
    expect(runtime.getState()).toEqual({ list: ['milk'] });
  });

  it.each([
    ['before opening leaves the records', true, WHOLE.list],
    ['while they are being read removes them', false, []],
  ])('and was reset %s', async (_, isEarly, expected) => {
    const [storage, runtime] = [memoryStorage(STORED), run()];
    if (isEarly) runtime.dispatch({ type: 'signedOut' });
    const opening = open(storage);
    if (!isEarly) runtime.dispatch({ type: 'signedOut' });
    const { saved } = await opening;
    saved.attach(runtime);
    await saved.close();
    expect([runtime.getState().list, storage.contents()]).toEqual([
      expected,
      isEarly ? STORED : {},
    ]);
  });
});

it("goes from one user's prefix to the next, and leaves both their data", async () => {
  const storage = memoryStorage({ 'ann:list': record(['tea']), 'bob:list': record(['beer']) });
  const ann = await open(storage, 'ann');
  const runtime = run(ann.saved.state);
  ann.saved.attach(runtime);
  const bob = await open(storage, 'bob');
  await ann.saved.close();
  runtime.dispatch({ type: 'signedOut' });
  bob.saved.attach(runtime);
  runtime.dispatch(added('nuts'));
  await bob.saved.close();
  expect(storage.contents()).toEqual({
    'ann:list': record(['tea']),
    'bob:list': record(['beer', 'nuts']),
  });
});

it("doesn't take a sign-out for a switch of users because another prefix is attached", async () => {
  const [storage, runtime] = [memoryStorage(STORED), run()];
  (await openPersistence({ storage, prefix: 'device', slices: {} })).attach(runtime);
  const { saved } = await open(storage);
  runtime.dispatch({ type: 'signedOut' });
  saved.attach(runtime);
  await saved.close();
  expect([runtime.getState().list, storage.contents()]).toEqual([[], {}]);
});

it.each([
  ['is loaded', [list]],
  ["isn't loaded yet", []],
])("saves a hydrated slice that %s over another tab's earlier record", async (_, modules) => {
  const storage = memoryStorage();
  const [one, two] = [await openTab(storage, {}, modules), await openTab(storage)];
  await two.save('old');
  hydrate(one.runtime, { list: ['from the server'] });
  await one.saved.flush();
  one.runtime.add(list);
  await one.save('more');
  const items = ['from the server', 'more'];
  expect([one.items(), storage.contents(), one.messages()]).toEqual([
    items,
    { 'app:list': record(items) },
    [],
  ]);
});

it('saves what the app has made of saved.state before it preloaded it', async () => {
  const storage = memoryStorage(STORED);
  const { saved } = await open(storage);
  saved.attach(run({ ...saved.state, list: ['tea'] }));
  await saved.close();
  expect(storage.contents()).toEqual({ ...STORED, 'app:list': record(['tea']) });
});
