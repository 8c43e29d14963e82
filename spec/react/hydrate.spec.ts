import { ActionCreators, instrument } from '@redux-devtools/instrument';
import {
  composeRuntimes,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  hydrate,
} from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { defineQuery, loadQuery } from 'epic-runtime/query';
import { combineReducers, legacy_createStore } from 'redux';
import { skip, type Observable } from 'rxjs';
import { act, collectTypes, counter } from '../support/fixtures';
import { deferred } from '../support/http-server';

const [left, right] = [counter('left', 'l'), counter('right', 'r')];

const throughJson = (state: unknown) => JSON.parse(JSON.stringify(state)) as object;

function statesOf({ state$ }: { state$: Observable<unknown> }) {
  const states: unknown[] = [];
  state$.pipe(skip(1)).subscribe((state) => states.push(state));
  return states;
}

describe('hydrate', () => {
  it('replaces the given slices in one change, with no action', () => {
    const runtime = createRuntime({ modules: [left, right, counter('other', 'o')] });
    runtime.dispatch(act('o'));
    const [states, types] = [statesOf(runtime), collectTypes(runtime.action$)];
    hydrate(runtime, { left: 1, right: 2, other: undefined });
    expect([states, types]).toEqual([[{ left: 1, right: 2, other: 1 }], []]);
  });

  it('keeps a slice for a module that loads later, until a reset', () => {
    const runtime = createRuntime({ modules: [], resetOn: ['signedOut'] });
    hydrate(runtime, { left: 5, right: 5 });
    runtime.add(left);
    runtime.dispatch(act('l'));
    expect(runtime.getState()).toEqual({ left: 6, right: 5 });
    runtime.dispatch(act('signedOut'));
    expect(runtime.getState()).toEqual({ left: 0 });
  });

  it("sets a root reducer's keys, beside loaded and later modules", () => {
    const reducer = combineReducers({ own: (own: number = 0) => own });
    const runtime = createRuntime({ reducer, modules: [left] });
    const states = statesOf(runtime);
    hydrate(runtime, { own: 1, left: 2, right: 3 });
    runtime.add(right);
    expect(states).toEqual([
      { own: 1, left: 2 },
      { own: 1, left: 2, right: 3 },
    ]);
  });

  it("makes the server's pending request idle, and leaves one that is pending here", async () => {
    const reply = deferred<number>();
    const save = defineRequest({ name: 'save', work: () => reply.promise });
    const runtime = createRuntime({ modules: [save] });
    const statusAfter = (status: 'pending' | 'success') => {
      hydrate(runtime, { save: { status, error: null } });
      return runtime.getState().save.status;
    };
    expect([statusAfter('pending'), statusAfter('success')]).toEqual(['idle', 'success']);
    const saving = runtime.request(save);
    expect(statusAfter('success')).toBe('pending');
    reply.resolve(1);
    await saving;
  });

  it('shows in a composite of the runtime', () => {
    const runtime = createRuntime({ modules: [left] });
    const states = statesOf(composeRuntimes({ runtime }));
    hydrate(runtime, { left: 1 });
    expect(states).toEqual([{ runtime: { left: 1 } }]);
  });

  it('is one step in DevTools, which a replay keeps', () => {
    const runtime = createRuntime({ modules: [left], enhancers: [instrument()] });
    runtime.dispatch(act('l'));
    hydrate(runtime, { left: 10 });
    runtime.dispatch(act('l'));
    runtime.liftedStore.dispatch(ActionCreators.toggleAction(1));
    expect(runtime.getState().left).toBe(11);
    runtime.liftedStore.dispatch(ActionCreators.toggleAction(2));
    expect(runtime.getState().left).toBe(1);
  });

  it.each([
    ['loaded', [left]],
    ['not loaded', []],
  ])('is saved like any change of a stored slice whose module is %s', async (_, modules) => {
    const texts = new Map<string, string>();
    const open = () =>
      openPersistence({
        storage: {
          getItem: (key: string) => texts.get(key) ?? null,
          setItem: (key: string, text: string) => void texts.set(key, text),
          removeItem: (key: string) => void texts.delete(key),
        },
        prefix: 'app',
        slices: { left: { version: 1 } },
      });
    const saved = await open();
    const runtime = createRuntime({ modules, preloadedState: saved.state });
    saved.attach(runtime);
    hydrate(runtime, { left: 5 });
    runtime.add(left);
    runtime.dispatch(act('l'));
    await saved.close();
    const reopened = await open();
    expect({ ...reopened.state }).toEqual({ left: 6 });
    await reopened.close();
  });

  it('changes nothing if a reducer refuses its slice', () => {
    const strict = defineModule({
      name: 'strict',
      reducer: (text: string = '') => text.trim(),
    });
    const list = defineModule({ name: 'list', reducer: defineReducer(0) });
    const runtime = createRuntime({ modules: [list, strict] });
    expect(() => hydrate(runtime, { list: 1, strict: null } as object)).toThrow(TypeError);
    expect(runtime.getState()).toEqual({ list: 0, strict: '' });
  });

  it('says what is wrong', () => {
    const runtime = createRuntime({ modules: [] });
    for (const store of [composeRuntimes({ runtime }), legacy_createStore(() => 0), undefined])
      expect(() => hydrate(store as never, {})).toThrow('hydrate needs a runtime');
    expect(() => hydrate(runtime, '{}' as never)).toThrow(
      'an object of slices in hydrate, but got "{}"',
    );
    runtime.dispose();
    expect(() => hydrate(runtime, {})).toThrow('disposed');
  });
});

describe('hydrate with a query', () => {
  let work: jest.Mock<Promise<string>, [string]>;
  beforeEach(() => void (work = jest.fn((id) => Promise.resolve(`read ${id}`))));
  const article = defineQuery({ name: 'article', work: (id: string) => work(id) });

  function slicesWith(...ids: string[]): object {
    const server = createRuntime({ modules: [article] });
    for (const id of ids) server.dispatch(article.put(`served ${id}`, id));
    return throughJson(server.getState());
  }

  it('adds fresh entries to those that are there, in one change with the other slices', async () => {
    const runtime = createRuntime({ modules: [article, left] });
    await loadQuery(runtime, article, 'a');
    const states = statesOf(runtime);
    hydrate(runtime, { ...slicesWith('b', 'c'), left: 1 });
    expect(states).toHaveLength(1);
    const loaded = ['a', 'b', 'c'].map((id) => loadQuery(runtime, article, id));
    expect(await Promise.all(loaded)).toEqual(['read a', 'served b', 'served c']);
  });

  it('beats a read in flight', async () => {
    const reply = deferred<string>();
    work.mockReturnValue(reply.promise);
    const runtime = createRuntime({ modules: [article] });
    const loading = loadQuery(runtime, article, 'a');
    hydrate(runtime, slicesWith('a'));
    reply.resolve('old');
    await runtime.whenIdle();
    expect([await loading, article.entry(runtime.getState(), 'a').data]).toEqual([
      'served a',
      'served a',
    ]);
  });

  it.each([
    ['modules', () => createRuntime({ modules: [] })],
    ['a root reducer', () => createRuntime({ reducer: combineReducers({ own: () => 0 }) })],
  ])('keeps all that came before it loaded fresh, in a runtime of %s', async (_, create) => {
    const runtime = create();
    for (const id of ['a', 'b']) hydrate(runtime, slicesWith(id));
    const loaded = ['a', 'b'].map((id) => loadQuery(runtime, article, id));
    expect([await Promise.all(loaded), work.mock.calls]).toEqual([['served a', 'served b'], []]);
  });

  it('reads again what has waited for longer than staleAfter', async () => {
    const runtime = createRuntime({ modules: [] });
    hydrate(runtime, slicesWith('a'));
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    expect(await loadQuery(runtime, article, 'a')).toBe('read a');
  });

  it('gets nothing from before a reset', async () => {
    const runtime = createRuntime({ modules: [], resetOn: ['signedOut'] });
    hydrate(runtime, slicesWith('a'));
    runtime.dispatch(act('signedOut'));
    expect(await loadQuery(runtime, article, 'a')).toBe('read a');
  });
});
