import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { createEffect, createRuntime, defineModule } from 'epic-runtime';
import type { Action, StoreEnhancer } from 'redux';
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

describe('the browser extension', () => {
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
