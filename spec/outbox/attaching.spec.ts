import { createRuntime } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { memoryStorage } from '../persist/set-up';
import { fail } from '../support/fixtures';
import { createServer, defineApp, openTab, pass, start, withFakeClock } from './set-up';

withFakeClock();

function setUp() {
  const [server, storage, onError] = [createServer(), memoryStorage(), jest.fn()];
  const app = defineApp(server);
  const slices = { notes: { version: 1 } };
  const open = () =>
    openPersistence({ storage, prefix: 'app', slices, outbox: app.outbox, onError });
  return { server, storage, app, open, onError };
}

it.each(['before', 'after'])(
  'a listed request that is loaded alone, %s attach, brings its outbox',
  async (when) => {
    const { server, storage, app, open } = setUp();
    const runtime = createRuntime({ modules: [] });
    if (when === 'before') runtime.add(app.send);
    (await open()).attach(runtime);
    if (when === 'after') runtime.add(app.send);
    runtime.dispatch(app.send.request('a'));
    await pass();
    await server.refuse();
    await pass(1000);
    expect([server.inputs(), storage.items.get('app:outbox')]).toEqual([
      ['a', 'a'],
      expect.stringContaining('"input":"a"'),
    ]);
  },
);

it('a persistence that is never attached holds writes up for 30 s, and is reported', async () => {
  const { server, app, open, onError } = setUp();
  await open();
  await start(app).write('a');
  await pass(29_000);
  expect(server.inputs()).toEqual([]);
  await pass(1000);
  expect([server.inputs(), onError.mock.calls]).toMatchObject([
    ['a'],
    [[{ error: { message: expect.stringContaining('not been attached') } }]],
  ]);
});

it('close takes no write back, and the next persistence ends it', async () => {
  const { server, storage, app, open, onError } = setUp();
  const tab = await openTab(app, storage);
  const outcome = tab.runtime.request(app.send, 'a').catch(String);
  await pass();
  await tab.saved.close();
  expect([await outcome, tab.shown(), tab.runtime.getState().send.status]).toEqual([
    expect.stringContaining('stays queued'),
    ['a?'],
    'idle',
  ]);
  (await open()).attach(tab.runtime);
  await pass();
  await server.accept();
  expect([tab.shown(), tab.heard, onError.mock.calls]).toEqual([
    ['a'],
    ['send/request', 'outbox/resumed', 'send/success'],
    [],
  ]);
});

it('close takes back a write that the storage has refused', async () => {
  const { storage, app } = setUp();
  const tab = await openTab(app, storage);
  storage.setItem.mockImplementation(() => fail('No room'));
  const outcome = tab.runtime.request(app.send, 'a').catch(String);
  await pass();
  await expect(tab.saved.close()).rejects.toThrow('No room');
  expect([await outcome, tab.shown()]).toEqual([expect.stringContaining('is not stored'), []]);
});

it('a flush stores a cancellation, so that the next visit sends nothing', async () => {
  const { server, storage, app } = setUp();
  const save = storage.setItem.getMockImplementation()!;
  storage.setItem.mockImplementation((key, text) =>
    new Promise((resolve) => setTimeout(resolve, 2)).then(() => save(key, text)),
  );
  const tab = await openTab(app, storage);
  await tab.write('a');
  await pass(200);
  tab.runtime.dispatch(app.send.cancel());
  const flushed = tab.saved.flush().then(() => storage.contents());
  await pass(200);

  const next = await openTab(defineApp(server), memoryStorage(await flushed));
  expect([server.inputs(), next.queued(), next.shown()]).toEqual([['a'], [], []]);
});

it("a queue that couldn't be read at start-up is used as soon as it can be", async () => {
  const { server, storage, app } = setUp();
  const first = await openTab(app, storage, { slices: {} });
  await first.write('old');
  await first.close();
  storage.getItem.mockImplementationOnce(() => fail('Busy'));
  const next = await openTab(defineApp(server), storage, { slices: {} });
  await next.write('new');
  expect([next.entries(), next.reports]).toMatchObject([
    [
      { input: 'old', isStored: true },
      { input: 'new', isStored: true },
    ],
    [expect.stringContaining('Busy')],
  ]);
});
