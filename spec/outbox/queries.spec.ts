import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { createRuntime } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import type { StoreEnhancer } from 'redux';
import { memoryStorage } from '../persist/set-up';
import { createServer, defineApp, OFFLINE, openTab, pass, withFakeClock } from './set-up';

withFakeClock();

const STORED = { slices: { list: { version: 1 } } };

function setUp(options: Parameters<typeof openTab>[2] = { slices: {} }) {
  const [server, storage] = [createServer(), memoryStorage()];
  const saved = ['old'];
  const read = jest.fn(
    () => new Promise<string[]>((resolve) => setTimeout(resolve, 5, [...saved])),
  );
  const patch = jest.fn((all: string[], text: string) => [...all, `${text}?`]);
  async function visit(watchesAtOnce = true) {
    const app = defineApp(server);
    const list = defineQuery({ name: 'list', work: read }).changedBy(app.send, patch);
    const watch = (runtime: Awaited<ReturnType<typeof openTab>>['runtime']) =>
      watchQuery(runtime, list).subscribe();
    const tab = await openTab(app, storage, options, watchesAtOnce ? watch : undefined);
    return {
      ...tab,
      put: (data: string[]) => tab.runtime.dispatch(list.put(data)),
      load: () => tab.runtime.add(list),
      watch: () => (watch(tab.runtime), pass()),
      list: () => list.entry(tab.runtime.getState() as never).data,
    };
  }
  async function leaveWith(...texts: string[]) {
    const tab = await visit();
    await tab.write(...texts);
    await tab.close();
  }
  const store = () => saved.push(server.inputs().at(-1) as string);
  const accept = () => (store(), server.accept().then(() => pass(5)));
  return { server, storage, read, patch, visit, leaveWith, store, accept };
}

it('a queued write shows through changedBy, and the query is read again once it is sent', async () => {
  const { server, read, visit, accept } = setUp();
  const tab = await visit();
  await tab.write('a');
  await server.refuse();
  await pass(1000);
  expect([tab.list(), read.mock.calls.length]).toEqual([['old', 'a?'], 1]);
  await accept();
  expect([tab.list(), read.mock.calls.length]).toEqual([['old', 'a'], 2]);
});

describe('after a reload', () => {
  it.each(['works', 'fails'])('a stored query whose read %s shows each write once', async (how) => {
    const { server, read, visit, accept } = setUp(STORED);
    const first = await visit();
    await first.write('a', 'a', 'b');
    await server.refuse({ status: 503 });
    await first.close();
    if (how === 'fails') read.mockImplementationOnce(() => Promise.reject(OFFLINE));
    const next = await visit();
    await server.refuse({ status: 503 });
    expect(next.list()).toEqual(['old', 'a?', 'a?', 'b?']);
    await pass(2000);
    for (let n = 0; n < 3; n++) await accept();
    expect([next.list(), next.reports, next.errors]).toEqual([['old', 'a', 'a', 'b'], [], []]);
  });

  it('so does one that is loaded later, on another page of the app', async () => {
    const { server, visit, leaveWith, accept } = setUp(STORED);
    await leaveWith('a');
    const next = await visit(false);
    await server.refuse();
    await next.watch();
    expect(next.list()).toEqual(['old', 'a?']);
    await pass(1000);
    await accept();
    expect(next.list()).toEqual(['old', 'a']);
  });

  it("a query that isn't stored shows the writes on its first answer, once a try has failed", async () => {
    const { server, visit, leaveWith, accept } = setUp();
    await leaveWith('a', 'b');
    const next = await visit();
    await server.refuse({ status: 503 });
    expect(next.list()).toEqual(['old', 'a?', 'b?']);
    await pass(1000);
    await server.refuse({ status: 503 });
    expect(next.list()).toEqual(['old', 'a?', 'b?']);
    await pass(2000);
    await accept();
    await accept();
    expect(next.list()).toEqual(['old', 'a', 'b']);
  });

  it("a first answer that has the write in flight doesn't show it twice", async () => {
    const { server, visit, store } = setUp();
    const first = await visit();
    await first.write('a');
    await server.refuse();
    await first.close();
    store();
    const next = await visit();
    expect(next.list()).toEqual(['old', 'a']);
    await server.accept();
    expect(next.list()).toEqual(['old', 'a']);
  });

  it('a write that was sent stays, though a later one is still queued', async () => {
    const { visit, accept } = setUp(STORED);
    const first = await visit();
    await first.write('a', 'b');
    await accept();
    await first.close();
    expect((await visit()).list()).toEqual(['old', 'a?', 'b?']);
  });

  it.each([
    ['stored', STORED],
    ['not stored', undefined],
  ])('a query that is %s shows an earlier write before a new one', async (how, options) => {
    const { server, visit, leaveWith } = setUp(options);
    await leaveWith('a');
    const next = await visit(false);
    void next.watch();
    if (how !== 'stored') await pass(5);
    await next.write('b');
    await server.refuse();
    expect(next.list()).toEqual(['old', 'a?', 'b?']);
  });

  it('a patch that throws is reported once, and the write is sent', async () => {
    const { patch, visit, leaveWith, accept } = setUp(STORED);
    await leaveWith('a');
    const error = new Error('Bad patch');
    patch.mockImplementation(() => {
      throw error;
    });
    const next = await visit();
    await accept();
    expect([next.list(), next.errors]).toEqual([['old', 'a'], [error]]);
  });
});

it.each([true, false])(
  "an idle tab stores nothing of another's write, with sync %s",
  async (sync) => {
    const { visit, accept } = setUp({ ...STORED, sync });
    await (await visit()).close();
    const [one, idle] = [await visit(false), await visit(false)];
    for (const tab of [one, idle]) tab.load();
    one.put(['fresh']);
    await one.write('a');
    await pass(500);
    await accept();
    await pass(500);
    const sent = ['fresh', 'a?'];
    expect([one.list(), idle.list()]).toEqual([sent, sync ? sent : ['old', 'a?']]);
    const next = await visit(false);
    expect(next.list()).toEqual(sent);
  },
);

it('a write that ends while DevTools has locked the store sets off no loop', async () => {
  const server = createServer();
  const { outbox, send } = defineApp(server);
  const list = defineQuery({ name: 'list', work: () => ['old'] }).changedBy(send, (all) => all);
  let steps = 0;
  const limit: StoreEnhancer = (create) => (reducer, state) => {
    const store = create(reducer, state);
    const dispatch: typeof store.dispatch = (action) => {
      if (++steps === 200) runtime.dispose();
      return store.dispatch(action);
    };
    return { ...store, dispatch };
  };
  const runtime = createRuntime({ modules: [outbox], enhancers: [limit, instrument()] });
  const { liftedStore } = runtime as unknown as {
    liftedStore: { dispatch(action: unknown): void };
  };
  watchQuery(runtime, list).subscribe();
  runtime.dispatch(send.request('a'));
  await pass();
  liftedStore.dispatch(ActionCreators.lockChanges(true));
  await server.accept();
  expect(steps).toBeLessThan(200);
});

describe.each([
  ['not stored', { slices: {} }],
  ['stored and in sync', { ...STORED, sync: true }],
])("another tab's query, %s,", (_, options) => {
  it('shows the write, is read again once it is sent, and then lets the storage rest', async () => {
    const { storage, visit, accept } = setUp(options);
    const tabs = [await visit(), await visit()] as const;
    const rests = async () => {
      await pass(1000);
      storage.setItem.mockClear();
      await pass(10_000);
      return !storage.setItem.mock.calls.length;
    };
    await tabs[0].write('a');
    expect(await rests()).toBe(true);
    for (const tab of tabs) expect(tab.list()).toEqual(['old', 'a?']);
    await accept();
    expect(await rests()).toBe(true);
    for (const tab of tabs) expect([tab.list(), tab.errors]).toEqual([['old', 'a'], []]);
  });

  it('takes a discarded write back with no network, and keeps its own', async () => {
    const { read, visit } = setUp(options);
    const [one, two] = [await visit(), await visit()];
    read.mockImplementation(() => Promise.reject(OFFLINE));
    await one.write('a');
    await two.write('b');
    one.runtime.dispatch(one.outbox.discard(one.entries()[0]!.id));
    await pass(500);
    for (const tab of [one, two]) expect(tab.list()).toEqual(['old', 'b?']);
  });

  it("shows none of the last user's writes after a sign-out", async () => {
    const { visit } = setUp(options);
    const [one, two] = [await visit(), await visit()];
    await one.write('a');
    one.runtime.dispatch({ type: 'signedOut' });
    await pass(500);
    for (const tab of [one, two]) expect(tab.list()).toEqual(['old']);
  });
});
