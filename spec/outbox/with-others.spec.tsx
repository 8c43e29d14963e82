/** @jest-environment jsdom */
import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { act, fireEvent, render, screen } from '@testing-library/react';
import { createRuntime } from 'epic-runtime';
import { useModule, useRequest } from 'epic-runtime/react';
import { Provider } from 'react-redux';
import { dataIn } from '../persist/lists';
import { memoryStorage } from '../persist/set-up';
import { createServer, defineApp, openTab, pass, start, withFakeClock } from './set-up';

withFakeClock();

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

it('a write that ends while DevTools shows the past is gone from the present', async () => {
  const server = createServer();
  const { outbox, send } = defineApp(server);
  const runtime = createRuntime({ modules: [outbox], enhancers: [instrument()] });
  const { liftedStore } = runtime as unknown as {
    liftedStore: { dispatch(action: unknown): void; getState(): { computedStates: unknown[] } };
  };
  const last = () => liftedStore.getState().computedStates.length - 1;
  const before = last();
  runtime.dispatch(send.request('a'));
  liftedStore.dispatch(ActionCreators.jumpToState(before));
  await server.accept();
  liftedStore.dispatch(ActionCreators.jumpToState(last()));
  expect(runtime.getState().outbox).toEqual([]);
});
