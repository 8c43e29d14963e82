import { memoryStorage } from '../persist/set-up';
import { simulateBrowser } from '../persist/simulated-browser';
import { createServer, defineApp, openTab, pass, withFakeClock } from './set-up';

withFakeClock();

async function setUp() {
  const [server, storage] = [createServer(), memoryStorage()];
  const open = () => openTab(defineApp(server), storage);
  const tabs = [await open(), await open(), await open()] as const;
  /** Long enough for news to go round, and too short for a second try. */
  const settle = () => pass(200);
  await settle();
  return { server, storage, open, tabs, settle };
}

// The simulation and spec/browser/outbox run these rules on Web Locks.
describe('three persistences in one process', () => {
  it('share one queue, whose head only its owner sends', async () => {
    const { server, tabs, settle } = await setUp();
    for (const [at, text] of [
      [0, 'a'],
      [1, 'b'],
      [0, 'c'],
    ] as const)
      await tabs[at].write(text).then(settle);
    for (const tab of tabs) expect(tab.queued()).toEqual(['a', 'b', 'c']);
    for (const sent of [['a'], ['a', 'b'], ['a', 'b', 'c']]) {
      expect(server.inputs()).toEqual(sent);
      await server.accept().then(settle);
    }
    expect(tabs.map(({ heard }) => heard.filter((type) => type === 'send/success').length)).toEqual(
      [2, 1, 0],
    );
    expect(tabs.flatMap((tab) => [...tab.queued(), ...tab.reports])).toEqual([]);
  });

  it("have one of them catch up and adopt a closed tab's entries", async () => {
    const { server, tabs, settle } = await setUp();
    const [closing, ...staying] = tabs;
    await closing.write('a', 'b').then(settle);
    await closing.close().then(settle);
    const adopters = staying.filter(({ heard }) => heard.length);
    expect(adopters.map((tab) => [tab.heard, tab.shown()])).toEqual([
      [
        ['outbox/resumed', 'outbox/resumed'],
        ['a?', 'b?'],
      ],
    ]);
    await server.accept().then(settle);
    await server.accept().then(settle);
    expect([server.inputs(), adopters[0]!.shown()]).toEqual([
      ['a', 'a', 'b'],
      ['a', 'b'],
    ]);
  });

  it("can each discard and retry another's entry", async () => {
    const { server, tabs, settle } = await setUp();
    const [owner, other] = tabs;
    await owner.write('a', 'b').then(settle);
    await server.refuse().then(settle);
    expect(other.entries()[0]).toMatchObject({ tries: 1, error: { message: 'Failed to fetch' } });
    other.runtime.dispatch(other.outbox.retry());
    await settle();
    expect(server.inputs()).toEqual(['a', 'a']);
    other.runtime.dispatch(other.outbox.discard(other.entries()[0]!.id));
    await settle();
    expect([server.inputs(), owner.heard.at(-1), owner.shown()]).toEqual([
      ['a', 'a', 'b'],
      'send/aborted',
      ['b?'],
    ]);
  });

  it('go on by themselves after a read that has failed', async () => {
    const { server, storage, tabs, settle } = await setUp();
    await tabs[0].write('a').then(settle);
    await tabs[1].write('b').then(settle);
    const [read, write] = [
      storage.getItem.getMockImplementation()!,
      storage.setItem.getMockImplementation()!,
    ];
    storage.setItem.mockImplementation((key, text) => {
      write(key, text);
      if (key === 'app:outbox')
        storage.getItem.mockImplementation(() => Promise.reject(new Error('Busy')));
    });
    await tabs[0].write('c').then(settle);
    storage.setItem.mockImplementation(write);
    await server.accept().then(settle);
    await pass(20_000);
    storage.getItem.mockImplementation(read);
    await pass(60_000);
    expect(server.inputs()).toEqual(['a', 'b']);
  });

  it('all drop their entries when one signs out', async () => {
    const { server, storage, open, tabs, settle } = await setUp();
    await tabs[0].write('secret').then(settle);
    await tabs[1].write('secret too').then(settle);
    await server.refuse();
    tabs[2].runtime.dispatch({ type: 'signedOut' });
    await pass(60_000);
    expect(JSON.stringify(storage.contents())).not.toMatch(/secret/);
    for (const tab of [...tabs, await open()])
      expect([tab.queued(), tab.shown()]).toEqual([[], []]);
    await tabs[0].write('next').then(settle);
    expect(server.inputs()).toEqual(['secret', 'next']);
  });
});

describe('without Web Locks', () => {
  let leave: () => void;
  beforeEach(() => void (leave = simulateBrowser({ locks: false })));
  afterEach(() => leave());

  it('a tab that keeps trying keeps its entries, and so does one that waits behind it', async () => {
    const { server, tabs, settle } = await setUp();
    await tabs[0].write('a').then(settle);
    await tabs[1].write('b').then(settle);
    for (let n = 0; n < 6; n++) await server.refuse().then(() => pass(30_000));
    expect(tabs.flatMap(({ heard }) => heard)).toEqual(['send/request', 'send/request']);
  });

  it('an entry is adopted once its owner has been silent for a minute', async () => {
    const { server, tabs, settle } = await setUp();
    await tabs[0].write('a').then(settle);
    await pass(59_000);
    expect(server.inputs()).toEqual(['a']);
    await pass(2000);
    expect(server.calls.map(({ id }) => id)).toEqual(Array(2).fill(server.calls[0]!.id));
  });

  it('a tab that is closed in good order hands its entries over at once', async () => {
    const { server, tabs, settle } = await setUp();
    await tabs[0].write('a').then(settle);
    await tabs[0].close().then(settle);
    expect(server.inputs()).toEqual(['a', 'a']);
  });
});
