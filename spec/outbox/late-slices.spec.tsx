/** @jest-environment jsdom */
import { act, render } from '@testing-library/react';
import { createRuntime, type Module } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { defineQuery, loadQuery } from 'epic-runtime/query';
import { useModule } from 'epic-runtime/react';
import { Provider } from 'react-redux';
import { memoryStorage } from '../persist/set-up';
import { createServer, defineApp, pass, withFakeClock } from './set-up';

withFakeClock();

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined)));
afterEach(() => warn.mockRestore());
const advice = () => warn.mock.calls.map(([, message]) => message as string);

/** An attached runtime that stores one slice, and has only the outbox unless told otherwise. */
async function start({ stored = 'notes', hasOutbox = true, hasRootReducer = false } = {}) {
  const app = defineApp(createServer());
  const opening = openPersistence({
    storage: memoryStorage(),
    prefix: 'app',
    slices: { [stored]: { version: 1 } },
    outbox: app.outbox,
  });
  await pass(10);
  const saved = await opening;
  const reducer = ({ count = 0 }: { count?: number } = {}, { type }: { type: string }) => ({
    count: type === 'send/request' ? count + 1 : count,
  });
  const runtime = createRuntime({
    modules: (hasOutbox ? [app.outbox] : []) as Module[],
    resetOn: ['signedOut'],
    ...(hasRootReducer && { reducer }),
  });
  saved.attach(runtime);
  await pass(10);
  const write = (text: string) => (runtime.dispatch(app.send.request(text)), pass(10));
  return { ...app, runtime, write };
}

function Loading({ module }: { module: Module }) {
  useModule(module);
  return null;
}

describe('a stored slice that a queued write changes', () => {
  it('gets advice once, by name, if its module was loaded later than the outbox', async () => {
    const { runtime, notes, write } = await start();
    runtime.add(notes);
    await write('one');
    await write('two');
    expect(advice()).toEqual([
      expect.stringMatching(/queued "send".*"notes", a module that was loaded later/),
    ]);
  });

  it('gets that advice after a reset too, which starts the outbox again', async () => {
    const { runtime, notes, write } = await start();
    runtime.add(notes);
    runtime.dispatch({ type: 'signedOut' });
    await pass(10);
    await write('one');
    expect(advice()).toHaveLength(1);
  });

  it('gets none if one React commit loads its module after the outbox', async () => {
    const { runtime, notes, outbox, write } = await start({ hasOutbox: false });
    render(
      <Provider store={runtime}>
        <Loading module={outbox} />
        <Loading module={notes} />
      </Provider>,
    );
    await act(() => pass(10));
    await act(() => write('one'));
    expect(runtime.getState()).toMatchObject({ notes: ['one?'] });
    expect(advice()).toEqual([]);
  });

  it('gets advice if its module comes after an outbox that was itself loaded late', async () => {
    const { runtime, notes, outbox, write } = await start({ hasOutbox: false });
    runtime.add(outbox);
    await pass(10);
    runtime.add(notes);
    await write('one');
    expect(advice()).toHaveLength(1);
  });

  it('gets none if its module was there before the outbox', async () => {
    const { runtime, notes, outbox, write } = await start({ hasOutbox: false });
    runtime.add(notes);
    await pass(10);
    runtime.add(outbox);
    await pass(10);
    await write('one');
    expect(advice()).toEqual([]);
  });

  it("gets none if it is a root reducer's key", async () => {
    const { runtime, write } = await start({ stored: 'count', hasRootReducer: true });
    await write('one');
    expect(runtime.getState()).toMatchObject({ count: 1 });
    expect(advice()).toEqual([]);
  });

  it("gets none if it is a query's", async () => {
    const { runtime, send, write } = await start({ stored: 'list' });
    const list = defineQuery({ name: 'list', work: () => Promise.resolve(['old']) }).changedBy(
      send,
      (all, text) => [...all, text],
    );
    runtime.add(list);
    await Promise.all([loadQuery(runtime, list, undefined), pass(10)]);
    await write('one');
    expect(list.entry(runtime.getState(), undefined).data).toEqual(['old', 'one']);
    expect(advice()).toEqual([]);
  });
});

describe('a module that was loaded later than the outbox', () => {
  it("gets no advice if its slice isn't stored", async () => {
    const { runtime, notes, write } = await start({ stored: 'other' });
    runtime.add(notes);
    await write('one');
    expect(advice()).toEqual([]);
  });

  it('gets no advice for a write that leaves its slice alone', async () => {
    const { runtime, notes, erase } = await start();
    runtime.add(notes);
    runtime.dispatch(erase.request('one'));
    await pass(10);
    expect(advice()).toEqual([]);
  });
});
