/** @jest-environment jsdom */
import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { act, fireEvent, render, screen } from '@testing-library/react';
import { createRuntime } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { useModule, useRequest } from 'epic-runtime/react';
import { Provider } from 'react-redux';
import { dataIn } from '../persist/lists';
import { memoryStorage } from '../persist/set-up';
import { createServer, defineApp, OFFLINE, openTab, pass, start, withFakeClock } from './set-up';

withFakeClock();

describe('with a query', () => {
  function setUp(slices = {}) {
    const [server, storage] = [createServer(), memoryStorage()];
    const saved = ['old'];
    const read = jest.fn(
      () => new Promise<string[]>((resolve) => setTimeout(resolve, 5, [...saved])),
    );
    async function visit() {
      const app = defineApp(server);
      const list = defineQuery({ name: 'list', work: read }).changedBy(app.send, (all, text) => [
        ...all,
        `${text}?`,
      ]);
      const tab = await openTab(app, storage, { slices }, (runtime) =>
        watchQuery(runtime, list).subscribe(),
      );
      return { ...tab, list: () => list.entry(tab.runtime.getState() as never).data };
    }
    const accept = () => (
      saved.push(server.inputs().at(-1) as string),
      server.accept().then(() => pass(5))
    );
    return { server, read, visit, accept };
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

  it.each(['works', 'fails'])(
    'a stored query shows it once after a reload whose read %s',
    async (how) => {
      const { server, read, visit, accept } = setUp({ list: { version: 1 } });
      const first = await visit();
      await first.write('a', 'b');
      await first.close();
      if (how === 'fails') read.mockImplementationOnce(() => Promise.reject(OFFLINE));
      const next = await visit();
      await server.refuse();
      expect(next.list()).toEqual(['old', 'a?', 'b?']);
      await pass(1000);
      await accept();
      await accept();
      expect([next.list(), next.reports, next.errors]).toEqual([['old', 'a', 'b'], [], []]);
    },
  );

  it('a query that is not stored is read again once the write of the last visit is sent', async () => {
    const { visit, accept } = setUp();
    const first = await visit();
    await first.write('a');
    await first.close();
    const next = await visit();
    expect(next.list()).toEqual(['old']);
    await accept();
    expect(next.list()).toEqual(['old', 'a']);
  });
});

describe('in a page', () => {
  it('a write from useRequest outlives its component, and the queue is shown meanwhile', async () => {
    const server = createServer();
    const { runtime, send, outbox, shown } = start(defineApp(server));
    function Form() {
      const [write] = useRequest(send);
      return <button onClick={() => void write('a')} />;
    }
    const Waiting = () => <output>{useModule(outbox).length}</output>;
    const page = (form: boolean) => (
      <Provider store={runtime}>
        <Waiting />
        {form && <Form />}
      </Provider>
    );
    const { rerender } = render(page(true));
    fireEvent.click(screen.getByRole('button'));
    rerender(page(false));
    await act(() => server.refuse().then(() => pass(1000)));
    expect(screen.getByRole('status').textContent).toBe('1');
    await act(() => server.accept());
    expect([screen.getByRole('status').textContent, shown()]).toEqual(['0', ['a']]);
  });

  it('navigator.onLine blocks no try, and the online event ends a wait', async () => {
    jest.spyOn(navigator, 'onLine', 'get').mockReturnValue(false);
    const server = createServer();
    await start(defineApp(server)).write('a');
    await server.refuse();
    window.dispatchEvent(new Event('online'));
    expect(server.inputs()).toEqual(['a', 'a']);
  });

  it('a page that goes just after an ending takes its entry with it', async () => {
    const [server, storage] = [createServer(), memoryStorage()];
    const tab = await openTab(defineApp(server), storage);
    await tab.write('a');
    const save = storage.setItem.getMockImplementation()!;
    storage.setItem.mockImplementation(
      (key, text) => (save(key, text), key === 'app:notes' && new Promise(() => undefined)),
    );
    await server.accept();
    expect(dataIn(storage.items.get('app:outbox'))).toHaveLength(1);
    window.dispatchEvent(new Event('pagehide'));
    await pass();
    expect(dataIn(storage.items.get('app:outbox'))).toEqual([]);
  });
});

it('DevTools shows the queue as it was, and sends nothing again', async () => {
  const server = createServer();
  const { outbox, send } = defineApp(server);
  const runtime = createRuntime({ modules: [outbox], enhancers: [instrument()] });
  const { liftedStore } = runtime as unknown as {
    liftedStore: { dispatch(action: unknown): void; getState(): { currentStateIndex: number } };
  };
  runtime.dispatch(send.request('a'));
  const queued = liftedStore.getState().currentStateIndex;
  await server.accept();
  liftedStore.dispatch(ActionCreators.jumpToState(queued));
  await pass(60_000);
  expect([runtime.getState().outbox, server.inputs()]).toMatchObject([[{ input: 'a' }], ['a']]);
});
