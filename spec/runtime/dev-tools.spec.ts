import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { createEffect, createRuntime, defineModule, type Runtime } from 'epic-runtime';
import { combineReducers, compose, type Action, type Dispatch, type StoreEnhancer } from 'redux';
import { thunk } from 'redux-thunk';
import { ignoreElements, merge, skip, tap } from 'rxjs';
import { act, answer, collect, counter, start } from '../support/fixtures';

type Lifted = EnhancedStore<unknown, Action, null>['liftedStore'];

function setUp(place: 'devTools' | 'enhancers' = 'devTools') {
  const heard: unknown[] = [];
  const view = { value: () => undefined as unknown };
  const count = counter('count', 'a', 'b');
  const spy = defineModule({
    name: 'spy',
    requires: [count],
    epics: {
      chain: answer('a', 'b'),
      listen(action$, state$) {
        view.value = () => state$.value;
        return merge(action$, state$.pipe(skip(1))).pipe(
          tap((each) => heard.push(each)),
          ignoreElements(),
        );
      },
    },
  });
  const tools = instrument() as StoreEnhancer;
  const { runtime } = start(
    [spy],
    place === 'devTools' ? { devTools: tools } : { enhancers: [tools] },
  );
  runtime.dispatch(act('a'));
  runtime.dispatch(act('a'));
  heard.length = 0;
  const lifted = (runtime as unknown as { liftedStore: Lifted }).liftedStore;
  const history = () =>
    Object.values(lifted.getState().actionsById).map(({ action }) => action.type);
  return { runtime, lifted, heard, view, count, history };
}

describe.each(['devTools', 'enhancers'] as const)('time travel, with instrument in %s', (place) => {
  const exported = () => {
    const other = setUp();
    other.runtime.dispatch(act('b'));
    return JSON.parse(JSON.stringify(other.lifted.getState())) as ReturnType<Lifted['getState']>;
  };

  it.each([
    ['jump', () => ActionCreators.jumpToState(1), 1],
    ['skip', () => ActionCreators.toggleAction(1), 3],
    ['reset', () => ActionCreators.reset(), 0],
    ['import', () => ActionCreators.importState(exported()), 5],
    ['import of bare actions', () => ActionCreators.importState([act('a')]), 1],
  ])('%s moves the state and runs no epic', (_, command, expected) => {
    const { runtime, lifted, heard, view, count } = setUp(place);
    const [states, counts, actions] = [
      collect(runtime.state$),
      collect(runtime.select(count)),
      collect(runtime.action$),
    ];
    const listener = jest.fn();
    runtime.subscribe(listener);
    lifted.dispatch(command());
    expect([states.at(-1), runtime.getState(), view.value()]).toEqual(
      Array(3).fill({ count: expected }),
    );
    expect([counts, actions, heard, listener.mock.calls.length]).toEqual([
      [4, expected],
      [],
      [],
      1,
    ]);
  });
});

it('goes on from where time travel left it', () => {
  const { runtime, lifted, heard } = setUp();
  lifted.dispatch(ActionCreators.reset());
  runtime.dispatch(act('a'));
  expect(heard).toEqual([{ count: 1 }, act('a'), { count: 2 }, act('b')]);
});

it('loads a module without a replay, and keeps the history', () => {
  const { runtime, history } = setUp();
  runtime.add(counter('late', 'a'));
  expect(runtime.getState()).toEqual({ count: 4, late: 0 });
  expect(history()).toEqual(['@@INIT', 'a', 'b', 'a', 'b', '@@epic-runtime/load']);
});

it('replays each action with the modules that were loaded then', () => {
  const { runtime, lifted } = setUp();
  const handle = runtime.add(counter('late', 'a'));
  const reused = runtime.dispatch(act('a'));
  handle.release();
  runtime.dispatch(reused);
  lifted.dispatch(ActionCreators.toggleAction(1));
  expect(runtime.getState()).toEqual({ count: 7, late: 1 });
});

it("keeps a loaded module's slice in a past that lacked it", () => {
  const { runtime, lifted } = setUp();
  runtime.add(counter('late', 'a'));
  lifted.dispatch(ActionCreators.jumpToState(1));
  runtime.add(counter('later', 'a'));
  expect(runtime.getState()).toEqual({ count: 1, late: 0, later: 0 });
  expect(runtime.state$.value).toBe(runtime.getState());
});

it('gives epics an action from the monitor, but none while changes are locked', () => {
  const { runtime, lifted, heard } = setUp();
  lifted.dispatch(ActionCreators.performAction(act('a')));
  expect(runtime.getState().count).toBe(6);
  heard.length = 0;
  lifted.dispatch(ActionCreators.lockChanges(true));
  runtime.dispatch(act('a'));
  expect([runtime.getState().count, heard]).toEqual([6, []]);
});

it('keeps effects out of the history', () => {
  const { runtime, history } = setUp();
  runtime.dispatch(createEffect('toast')()());
  expect(history()).not.toContain('toast');
});

it('still explains a dispatched function', () => {
  expect(() => setUp().runtime.dispatch((() => 0) as never)).toThrow(/asyncEpic/);
});

describe('a browser extension without compose', () => {
  const connect = jest.fn(() => instrument());
  beforeEach(() => {
    connect.mockClear();
    Object.assign(globalThis, { __REDUX_DEVTOOLS_EXTENSION__: connect });
  });
  afterEach(() => Reflect.deleteProperty(globalThis, '__REDUX_DEVTOOLS_EXTENSION__'));

  it.each([
    [undefined, 'development', [[{}]]],
    [undefined, 'production', []],
    [true, 'production', [[{}]]],
    [false, 'development', []],
    [{ name: 'shop' }, 'development', [[{ name: 'shop' }]]],
  ])('with devTools: %j in %s is called with %j', (devTools, NODE_ENV, calls) => {
    jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV });
    createRuntime({ modules: [], devTools });
    expect(connect.mock.calls).toEqual(calls);
  });
});

describe('the browser extension', () => {
  /** Behaves towards a store as the extension's page script does. */
  function installExtension(persisted?: unknown) {
    const panel = {
      options: undefined as unknown,
      lifted: undefined as unknown as Lifted,
      dispatcher: undefined as unknown as Dispatch,
      saved: (): unknown => JSON.parse(JSON.stringify(panel.lifted.getState())),
    };
    const restore: StoreEnhancer = (createStore) => (reducer) =>
      createStore(reducer, persisted as never);
    const outermost: StoreEnhancer = (createStore) => (reducer, preloadedState) => {
      const store = createStore(reducer, preloadedState);
      panel.lifted = (store as unknown as { liftedStore: Lifted }).liftedStore;
      panel.dispatcher = store.dispatch as Dispatch;
      const dispatch = (action: never) =>
        !panel.lifted.getState().isLocked && store.dispatch(action);
      return { ...store, dispatch: dispatch as never };
    };
    Object.assign(globalThis, {
      __REDUX_DEVTOOLS_EXTENSION_COMPOSE__: (options: unknown) => {
        panel.options = options;
        return (...enhancers: StoreEnhancer[]) =>
          compose(outermost, ...enhancers, instrument() as StoreEnhancer, restore);
      },
    });
    return panel;
  }
  afterEach(() => Reflect.deleteProperty(globalThis, '__REDUX_DEVTOOLS_EXTENSION_COMPOSE__'));

  it.each(['development', 'production'])(
    'sends an action from its Dispatcher through all middleware to the epics, in %s',
    (NODE_ENV) => {
      jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV });
      const panel = installExtension();
      const seen: string[] = [];
      const logger = (name: string) => () => (next: Dispatch) => (action: Action) => {
        seen.push(`${name} ${action.type}`);
        return next(action);
      };
      const runtime = createRuntime({
        modules: [counter('count', 'a', 'b')],
        middleware: [logger('app') as never],
        devTools: { name: 'shop' },
      });
      runtime.add(
        defineModule({
          name: 'late',
          epic: answer('a', 'b'),
          middleware: [logger('late') as never],
        }),
      );
      panel.dispatcher(act('a'));
      expect([panel.options, seen, runtime.getState()]).toEqual([
        { name: 'shop' },
        ['app a', 'late a', 'app b', 'late b'],
        { count: 2 },
      ]);
    },
  );

  it('runs no thunk while it is locked', () => {
    const panel = installExtension();
    const runtime = createRuntime({ modules: [], middleware: [thunk] });
    const results = [true, false].map((locked) => {
      panel.lifted.dispatch(ActionCreators.lockChanges(locked));
      return runtime.dispatch(() => 'ran');
    });
    expect(results).toEqual([false, 'ran']);
  });

  it('has the slice of a module that was loaded while it was locked', () => {
    const panel = installExtension();
    const runtime = createRuntime({ modules: [] });
    panel.lifted.dispatch(ActionCreators.lockChanges(true));
    runtime.add(counter('late', 'a'));
    panel.lifted.dispatch(ActionCreators.lockChanges(false));
    runtime.dispatch(act('a'));
    expect(runtime.getState()).toEqual({ late: 1 });
  });

  describe.each([
    ['modules', () => createRuntime({ modules: [counter('count', 'a')], resetOn: ['out'] })],
    [
      'a root reducer',
      () =>
        createRuntime({
          reducer: combineReducers({
            count: (n: number = 0, { type }: Action) => n + Number(type === 'a'),
          }),
          resetOn: ['out'],
        } as never) as unknown as Runtime,
    ],
  ])('with %s, after a reload', (_, openPage) => {
    const late = counter('late', 'a');

    /** The late module is there for two of four actions. */
    function firstVisit(...afterwards: string[]): unknown {
      const panel = installExtension();
      const runtime = openPage();
      runtime.dispatch(act('a'));
      const handle = runtime.add(late);
      for (const type of ['a', 'a']) runtime.dispatch(act(type));
      handle.release();
      for (const type of ['a', ...afterwards]) runtime.dispatch(act(type));
      return panel.saved();
    }

    function loadLate(runtime: ReturnType<typeof openPage>): unknown {
      runtime.add(late);
      runtime.dispatch(act('a'));
      return runtime.getState();
    }

    it('Persist gives a late module its state back, again and again', () => {
      const panel = installExtension(firstVisit());
      expect(loadLate(openPage())).toEqual({ count: 5, late: 3 });
      installExtension(panel.saved());
      expect(loadLate(openPage())).toEqual({ count: 6, late: 4 });
    });

    it('Import does so too', () => {
      const exported = firstVisit();
      const panel = installExtension();
      const runtime = openPage();
      panel.lifted.dispatch(ActionCreators.importState(exported as never));
      expect(loadLate(runtime)).toEqual({ count: 5, late: 3 });
    });

    it('Persist brings back nothing that a reset discarded', () => {
      installExtension(firstVisit('out'));
      expect(loadLate(openPage())).toEqual({ count: 1, late: 1 });
    });

    it('a skipped action is left out of the loaded slices', () => {
      const panel = installExtension(firstVisit());
      const runtime = openPage();
      panel.lifted.dispatch(ActionCreators.toggleAction(1));
      expect(loadLate(runtime)).toEqual({ count: 4, late: 3 });
    });
  });
});

it('imports an exported list of actions into the modules that are loaded by then', () => {
  const lazy = counter('lazy', 'a');
  const slices = [false, true].map((loadFirst) => {
    const { runtime, lifted } = setUp();
    if (loadFirst) runtime.add(lazy);
    lifted.dispatch(ActionCreators.importState([act('a'), act('a')]));
    runtime.add(lazy);
    return collect(runtime.select(lazy));
  });
  expect(slices).toEqual([[0], [2]]);
});
