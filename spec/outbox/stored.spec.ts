import { readFileSync } from 'node:fs';
import { createRuntime, defineModule, ofType } from 'epic-runtime';
import { defineOutbox, openPersistence, type OutboxOptions } from 'epic-runtime/persist';
import { map } from 'rxjs';
import superjson from 'superjson';
import { dataIn } from '../persist/lists';
import { memoryStorage, record } from '../persist/set-up';
import { createServer, defineApp, openTab, pass, start, withFakeClock } from './set-up';

withFakeClock();

const FULL = Object.assign(new Error('No room.'), { name: 'QuotaExceededError' });

function setUp(contents?: Record<string, string>) {
  const [server, storage] = [createServer(), memoryStorage(contents)];
  return {
    server,
    storage,
    open: (options?: Partial<OutboxOptions>, more?: Parameters<typeof openTab>[2]) =>
      openTab(defineApp(server, options), storage, more),
    stored: () =>
      ((dataIn(storage.items.get('app:outbox')) ?? []) as { input: unknown }[]).map(
        ({ input }) => input,
      ),
    /** Has every write of the keys that match fail. */
    refuseWrites: (pattern: RegExp) =>
      storage.setItem.mockImplementation((key, text) => {
        if (pattern.test(key)) throw FULL;
        storage.items.set(key, text);
      }),
  };
}

describe('storing', () => {
  it('has an entry stored before its work starts, and removed when it has ended', async () => {
    const { server, storage, open, stored } = setUp();
    const tab = await open();
    let land!: () => void;
    storage.setItem.mockImplementationOnce((key, text) =>
      new Promise<void>((resolve) => (land = resolve)).then(() => storage.items.set(key, text)),
    );
    await tab.write('a');
    expect([server.inputs(), tab.entries()]).toMatchObject([[], [{ isStored: false }]]);
    land();
    await pass();
    expect([server.inputs(), stored(), tab.entries()]).toMatchObject([
      ['a'],
      ['a'],
      [{ isStored: true }],
    ]);
    await server.accept();
    expect([stored(), tab.entries(), tab.reports]).toEqual([[], [], []]);
  });

  it("removes an entry only once its ending's changes are saved", async () => {
    const { server, storage, open, stored, refuseWrites } = setUp();
    const tab = await open();
    await tab.write('a', 'b');
    refuseWrites(/notes/);
    await server.accept();
    expect([stored(), server.inputs(), tab.queued()]).toEqual([['a', 'b'], ['a'], ['b']]);
    refuseWrites(/^$/);
    await pass(1000);
    expect([dataIn(storage.items.get('app:notes')), stored()]).toEqual([['a', 'b?'], ['b']]);
  });

  it('goes on after a while beside a slice that can never be saved', async () => {
    const { server, open, stored, refuseWrites } = setUp();
    const tab = await open();
    refuseWrites(/notes/);
    await tab.write('a', 'b', 'c');
    await server.accept();
    await pass(15_000);
    await server.accept();
    expect([server.inputs(), stored()]).toEqual([['a', 'b', 'c'], ['c']]);
  });

  it('reports a full storage, and sends from memory', async () => {
    const { server, open, refuseWrites } = setUp();
    const tab = await open();
    refuseWrites(/outbox/);
    await tab.write('a', 'b');
    expect(tab.entries()).toMatchObject([{ isStored: false }, { isStored: false }]);
    expect(tab.reports[0]).toMatch(/"app:outbox".*No room/);
    refuseWrites(/^$/);
    await server.accept();
    expect([server.inputs(), tab.entries()]).toMatchObject([['a', 'b'], [{ isStored: true }]]);
  });

  it('still sends its writes when other code has cleared the storage', async () => {
    const { server, storage, open } = setUp();
    const tab = await open();
    await tab.write('a', 'b');
    storage.items.clear();
    await server.accept();
    await server.accept();
    expect([server.inputs(), tab.queued(), tab.heard.at(-1)]).toEqual([
      ['a', 'b'],
      [],
      'send/success',
    ]);
  });

  it('takes what the serializer can store, and fails any other input at once', async () => {
    jest.spyOn(console, 'warn').mockImplementation();
    const { server, open } = setUp();
    const input = { at: new Date(0) };
    const plain = await open();
    await expect(plain.runtime.request(plain.erase, input)).rejects.toThrow(
      /store this "erase": input.at is/,
    );
    await plain.close();

    const first = await open({}, { serializer: superjson });
    first.runtime.dispatch(first.erase.request(input));
    await first.close();
    await open({}, { serializer: superjson });
    expect(server.inputs()).toEqual([input]);
  });

  it('lets whenIdle wait until a sent entry is out of the storage', async () => {
    const { server, open, stored } = setUp();
    const tab = await open();
    tab.runtime.dispatch(tab.send.request('a'));
    const idle = tab.runtime.whenIdle().then(() => [server.inputs(), stored()]);
    await pass();
    await server.accept();
    expect(await idle).toEqual([['a'], []]);
  });

  it('fails a request at once when 10,000 are waiting', async () => {
    jest.spyOn(console, 'warn').mockImplementation();
    const entry = { request: 'other', version: 1, owner: 'gone', tries: 0, error: null };
    const entries = Array.from({ length: 9999 }, (_, id) => ({ ...entry, id: `${id}` }));
    const { open } = setUp({ 'app:outbox': record(entries) });
    const tab = await open();
    await tab.write('fits');
    await expect(tab.runtime.request(tab.send, 'too many')).rejects.toEqual(
      new RangeError('The outbox is full: 10000 writes are waiting.'),
    );
    expect(tab.shown()).toEqual(['fits?']);
  });
});

it.each<[object, RegExp]>([
  [{ followReset: false }, /needs followReset/],
  [{ slices: { outbox: { version: 1 } } }, /Leave "outbox" out of slices/],
])('openPersistence refuses an outbox with %j', async (options, message) => {
  const { outbox } = defineApp(createServer());
  const opening = openPersistence({
    storage: memoryStorage(),
    prefix: 'app',
    slices: {},
    outbox,
    ...options,
  });
  await expect(opening).rejects.toThrow(message);
});

it('has the new version of a replaced outbox go on with the stored entries', async () => {
  const { server, open, stored } = setUp();
  const tab = await open();
  await tab.write('a', 'b');
  tab.runtime.replace(defineOutbox({ requests: [tab.send, tab.erase] }));
  await pass();
  await server.accept();
  expect([server.inputs(), stored(), tab.errors]).toEqual([['a', 'a', 'b'], ['b'], []]);
  expect(server.calls[1]!.id).toBe(server.calls[0]!.id);
});

it('stores a write that answers the sign-out itself, beside a kept session', async () => {
  const { server, open, stored } = setUp();
  const tab = await open();
  const session = defineModule({
    name: 'session',
    keepOnReset: true,
    reducer: (count: number = 0, { type }) => count + Number(type === 'signedOut'),
    epic: (action$) =>
      action$.pipe(
        ofType('signedOut'),
        map(() => tab.send.request('bye')),
      ),
  });
  tab.runtime.add(session);
  await tab.write('secret');
  tab.runtime.dispatch({ type: 'signedOut' });
  await pass();
  expect([server.inputs(), stored(), tab.queued()]).toEqual([['secret', 'bye'], ['bye'], ['bye']]);
});

describe('the next visit', () => {
  it('resumes what was in mid-write, with the same ids and no second request action', async () => {
    const { server, open, stored } = setUp();
    const first = await open();
    await first.write('a', 'b');
    await server.refuse();
    const entries = first.entries();
    await first.close();

    const next = await open();
    expect([next.entries(), next.shown()]).toEqual([entries, ['a?', 'b?']]);
    expect(next.runtime.getState().send).toMatchObject({
      status: 'pending',
      byKey: { b: { status: 'pending' } },
    });
    await server.accept();
    next.runtime.dispatch(next.send.cancel('b'));
    await pass();
    expect(server.calls.map(({ id }) => id)).toEqual([0, 0, 1].map((at) => entries[at]!.id));
    expect(next.heard).toEqual([
      'outbox/resumed',
      'outbox/resumed',
      'send/success',
      'send/cancel',
      'send/aborted',
    ]);
    expect([next.shown(), stored(), next.runtime.getState().send.status]).toEqual([
      ['a'],
      [],
      'idle',
    ]);
  });

  it("doesn't ask a condition again", async () => {
    const { server, storage, open } = setUp();
    const first = await open();
    await first.write('a');
    await first.close();
    await openTab(defineApp(server, {}, { condition: () => false }), storage);
    expect(server.inputs()).toEqual(['a', 'a']);
  });

  it.each(['dispose', 'close'])(
    'sends nothing again that had ended just before %s',
    async (how) => {
      const { server, open, stored } = setUp();
      const first = await open();
      const stopped = first.runtime
        .request(first.send, 'a')
        .then(() => (how === 'close' ? first.saved.close() : first.runtime.dispose()));
      await first.write('b');
      await server.accept();
      await stopped;
      expect(stored()).toEqual(['b']);
      expect([(await open()).shown(), server.inputs()]).toEqual([
        ['a', 'b?'],
        ['a', 'b'],
      ]);
    },
  );

  it('puts a write from before attach behind those of the last visit', async () => {
    const { server, storage, open } = setUp();
    const first = await open();
    await first.write('old');
    await first.close();

    const app = defineApp(server);
    const saved = await openPersistence({ storage, prefix: 'app', slices: {}, outbox: app.outbox });
    const next = start(app);
    await next.write('early');
    saved.attach(next.runtime);
    await pass();
    await server.accept();
    expect(server.inputs()).toEqual(['old', 'old', 'early']);
  });

  it('does the same with a write that is made while the storage is being read', async () => {
    const { server, storage, open } = setUp();
    const first = await open();
    await first.write('old');
    await first.close();

    const app = defineApp(server);
    const next = start(app);
    const opening = openPersistence({ storage, prefix: 'app', slices: {}, outbox: app.outbox });
    await next.write('early');
    (await opening).attach(next.runtime);
    await pass();
    await server.accept();
    expect(server.inputs()).toEqual(['old', 'old', 'early']);
  });

  it("refuses the next user's persistence until the last one is closed", async () => {
    const { server, storage, open, stored } = setUp();
    const bob = await open({}, { prefix: 'bob' });
    await bob.write('his');
    await bob.close();
    const ann = await open();
    await ann.write('hers');
    const next = await openPersistence({ storage, prefix: 'bob', slices: {}, outbox: ann.outbox });
    expect(() => next.attach(ann.runtime)).toThrow("Close the outbox's last persistence first.");

    await ann.saved.close();
    ann.runtime.dispatch({ type: 'signedOut' });
    next.attach(ann.runtime);
    await pass();
    expect([server.inputs(), ann.queued(), stored()]).toEqual([
      ['his', 'hers', 'his'],
      ['his'],
      ['hers'],
    ]);
  });

  it('waits with the entries until the outbox is loaded', async () => {
    const { server, storage, open } = setUp();
    const first = await open();
    await first.write('a');
    await first.close();

    const { outbox } = defineApp(server);
    const saved = await openPersistence({ storage, prefix: 'app', slices: {}, outbox });
    const runtime = createRuntime({ modules: [] });
    saved.attach(runtime);
    await pass();
    expect(server.inputs()).toEqual(['a']);
    runtime.add(outbox);
    await pass();
    expect(server.inputs()).toEqual(['a', 'a']);
  });

  it("leaves a user's entries under that user's prefix when the runtime gets another", async () => {
    const { server, storage, open, stored } = setUp();
    const tab = await open();
    await tab.write('mine');
    await server.refuse();
    await tab.saved.close();
    const other = await openPersistence({
      storage,
      prefix: 'other',
      slices: {},
      outbox: tab.outbox,
    });
    other.attach(tab.runtime);
    await tab.write('theirs');
    await pass(60_000);
    expect([server.inputs(), tab.queued(), stored()]).toEqual([
      ['mine', 'theirs'],
      ['theirs'],
      ['mine'],
    ]);
  });
});

describe('stored entries', () => {
  // Users have queues like this one. Never edit the fixture: every later release has to send it.
  const fixture = () =>
    JSON.parse(readFileSync(`${__dirname}/../persist/fixtures/outbox-1.json`, 'utf8')) as Record<
      string,
      string
    >;

  it('of format 1 are sent whole', async () => {
    const { server, open, stored } = setUp(fixture());
    const tab = await open();
    const [first] = dataIn(fixture()['app:outbox']) as { id: string }[];
    expect(tab.entries()[0]).toMatchObject({ tries: 1, error: { message: 'Failed to fetch' } });
    for (let n = 0; n < 3; n++) await server.accept();
    expect(server.inputs()).toEqual(['Käse 🧀', { ids: [1, 2], reason: null }, undefined]);
    expect([server.calls[0]!.id, tab.shown(), stored(), tab.reports]).toEqual([
      first!.id,
      ['Käse 🧀'],
      [],
      [],
    ]);
  });

  it('of an older version are migrated, each once', async () => {
    const { server, open } = setUp(fixture());
    const migrate = jest.fn(({ request }: { request: string }, from: number) => ({
      request: 'send',
      input: `${request} ${from}`,
    }));
    const tab = await open({ version: 3, migrate });
    await server.accept();
    expect([server.inputs(), tab.entries()[0]!.request]).toEqual([['send 1', 'erase 1'], 'send']);
    expect(migrate).toHaveBeenCalledTimes(4);
  });

  it.each<[string, object, Partial<OutboxOptions>, RegExp]>([
    ['an unknown request', { request: 'rename' }, {}, /listed request, but got "rename"/],
    ['a newer version', { version: 2 }, {}, /version 1.*but got 2/],
    ['an older version with no migrate', {}, { version: 2 }, /a migrate, but got 1/],
    [
      'a version whose migrate throws',
      {},
      { version: 2, migrate: () => JSON.parse('') as never },
      /JSON/,
    ],
  ])('of %s are kept, reported once and passed over', async (_, fields, options, message) => {
    const entry = {
      id: 'x',
      request: 'send',
      input: 'odd',
      version: 1,
      owner: 'gone',
      tries: 0,
      error: null,
      ...fields,
    };
    const { server, storage, open } = setUp({ 'app:outbox': record([entry]) });
    const tab = await open(options);
    await tab.write('a');
    await server.accept();
    expect([server.inputs(), tab.queued(), tab.reports]).toEqual([
      ['a'],
      [],
      [expect.stringMatching(message)],
    ]);
    expect(dataIn(storage.items.get('app:outbox'))).toEqual([entry]);
  });

  it.each([
    '{"format":1,"version":1,"data":[{"id',
    record({}),
    record([null]),
    record([{ id: 1 }]),
  ])('that are damaged are reported and backed up, and the app goes on: %s', async (text) => {
    const { server, storage, open, stored } = setUp({ 'app:outbox': text });
    const tab = await open();
    await tab.write('a');
    expect([server.inputs(), stored(), storage.items.get('app:outbox:backup:1')]).toEqual([
      ['a'],
      ['a'],
      text,
    ]);
    expect(tab.reports).toEqual([expect.stringMatching(/read "app:outbox"/)]);
  });

  it('in a newer format are left as they are, and new writes are sent from memory', async () => {
    const text = record({ tomorrow: true }, 2);
    const { server, storage, open } = setUp({ 'app:outbox': text });
    const tab = await open();
    await tab.write('a', 'b');
    await server.accept();
    expect([server.inputs(), storage.items.get('app:outbox')]).toEqual([['a', 'b'], text]);
    expect([tab.entries(), tab.reports[0]]).toMatchObject([
      [{ isStored: false }],
      expect.stringMatching(/newer/),
    ]);
  });
});
