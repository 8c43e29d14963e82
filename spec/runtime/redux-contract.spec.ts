import { instrument } from '@redux-devtools/instrument';
import { autoBatchEnhancer, SHOULD_AUTOBATCH } from '@reduxjs/toolkit';
import {
  asyncEpic,
  composeRuntimes,
  createEffect,
  createRuntime,
  defineModule,
  defineReducer,
  type Composite,
} from 'epic-runtime';
import {
  legacy_createStore,
  type Action,
  type Middleware,
  type Reducer,
  type StoreEnhancer,
} from 'redux';
import undoable from 'redux-undo';
import { from, of } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import {
  act,
  collect,
  collectTypes,
  counter,
  fail,
  log,
  messageOf,
  start,
} from '../support/fixtures';

type Loose = (...given: unknown[]) => unknown;
const load = createAsyncAction('load', 'loaded', 'failed')<undefined, number, unknown>();

describe('further arguments of dispatch and next', () => {
  const noting = (seen: unknown[], ...onward: unknown[]) =>
    (() =>
      (next: Loose) =>
      (action: unknown, ...rest: unknown[]) => (
        seen.push(rest),
        next(action, ...onward)
      )) as Middleware;

  it('reach middleware, module middleware and enhancers', () => {
    const seen: unknown[] = [];
    const enhancer: StoreEnhancer = (create) => (reducer, state) => {
      const store = create(reducer, state);
      return { ...store, dispatch: (action, ...rest) => (seen.push(rest), store.dispatch(action)) };
    };
    const runtime = createRuntime({
      modules: [defineModule({ name: 'm', middleware: [noting(seen, 'c', 'd')] })],
      middleware: [noting(seen, 'b')],
      enhancers: [enhancer],
    });
    runtime.dispatch(act('x'), 'a');
    expect(seen).toEqual([['a'], ['b'], ['c', 'd']]);
  });

  it("reach a composite's members, plain stores too", () => {
    const seen: unknown[] = [];
    const plain = {
      ...legacy_createStore(() => 0),
      dispatch: (_: never, ...rest: unknown[]) => seen.push(rest) as never,
    };
    const member = createRuntime({ modules: [], middleware: [noting(seen)] });
    composeRuntimes({ member, plain }).dispatch(act('x'), 'a');
    expect(seen).toEqual([['a'], ['a']]);
  });
});

describe("Redux Toolkit's autoBatchEnhancer", () => {
  const meta = { [SHOULD_AUTOBATCH]: true };
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  function setUp(condition = () => true) {
    const { runtime } = start(
      [
        counter('n', 'add', 'load'),
        defineModule({
          name: 'm',
          epic: asyncEpic(load, () => new Promise<number>(() => 0), { condition }),
        }),
      ],
      { enhancers: [autoBatchEnhancer({ type: 'timer', timeout: 10 })] },
    );
    const seen: number[] = [];
    runtime.subscribe(() => seen.push(runtime.getState().n));
    return { runtime, seen };
  }

  it('loses no update when a skipped request follows a batched action', () => {
    const { runtime, seen } = setUp(() => false);
    runtime.dispatch({ type: 'add', meta });
    runtime.dispatch(load.request());
    jest.runAllTimers();
    expect(seen).toEqual([1]);
  });

  it('batches what request dispatches', () => {
    const { runtime, seen } = setUp();
    for (let n = 0; n < 3; n++) runtime.request(load, undefined, { meta }).catch(() => 0);
    jest.runAllTimers();
    expect(seen).toEqual([3]);
  });

  it('batches what an observer dispatches, and loses nothing that it dispatches in a batch', () => {
    const { runtime, seen } = setUp();
    runtime.action$.subscribe(({ type }) => {
      if (type === 'batch') for (let n = 0; n < 3; n++) runtime.dispatch({ type: 'add', meta });
      if (type === 'plain') runtime.dispatch(act('add'));
    });
    runtime.dispatch(act('batch'));
    jest.runAllTimers();
    runtime.dispatch({ type: 'plain', meta });
    jest.runAllTimers();
    expect(seen).toEqual([0, 3, 4]);
  });
});

describe.each([
  ['a runtime', () => start([counter('n', 'a')]).runtime],
  ['a composite', () => composeRuntimes({ one: start([counter('n', 'a')]).runtime })],
])("the subscribers of %s are, as Redux's,", (_, create) => {
  it('still called for the dispatch during which they are removed', () => {
    const store: Composite = create();
    const listener = jest.fn();
    store.subscribe(() => remove());
    const remove = store.subscribe(listener);
    store.dispatch(act('a'));
    store.dispatch(act('a'));
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('not called for the dispatch during which they are added', () => {
    const store: Composite = create();
    const listener = jest.fn();
    let states = 0;
    store.state$.subscribe(() => ++states === 2 && store.subscribe(listener));
    store.dispatch(act('a'));
    expect(listener).not.toHaveBeenCalled();
    store.dispatch(act('a'));
    expect(listener).toHaveBeenCalledTimes(1);
  });
});

it.each([false, instrument() as StoreEnhancer])(
  "an enhancer's replaceReducer reaches the observers: %#",
  (devTools) => {
    let inject!: () => void;
    const injector: StoreEnhancer = (create) => (reducer, state) => {
      const store = create(reducer, state);
      inject = () =>
        store.replaceReducer((slices, action) => ({ ...reducer(slices, action), extra: 1 }));
      return store;
    };
    const { runtime } = start([counter('n', 'a')], { enhancers: [injector], devTools });
    const listener = jest.fn();
    runtime.subscribe(listener);
    inject();
    expect([runtime.state$.value, listener.mock.calls.length]).toEqual([{ n: 0, extra: 1 }, 1]);
  },
);

it('leaves a state that an enhancer has reshaped alone under DevTools', () => {
  const undo = ((create: Loose) => (reducer: Reducer, state: unknown) =>
    create(undoable(reducer), state)) as StoreEnhancer;
  const keys = (devTools: boolean | StoreEnhancer) =>
    Object.keys(start([counter('n', 'a')], { enhancers: [undo], devTools }).runtime.getState());
  expect(keys(instrument() as StoreEnhancer)).toEqual(keys(false));
});

it('reduces nothing that middleware passes on after it has disposed the runtime', () => {
  const closing: Middleware = () => (next) => (action) => (runtime.dispose(), next(action));
  const runtime = createRuntime({ modules: [counter('n', 'a')], middleware: [closing] });
  const states = collect(runtime.state$);
  runtime.dispatch(act('a'));
  expect([runtime.getState(), states]).toEqual([{ n: 0 }, [{ n: 0 }]]);
});

it.each([act('inner'), createEffect('toast')()()])(
  'names the reducer that dispatches %p',
  (inner) => {
    const reducer = defineReducer(0).handleAction(
      'outer',
      (): number => (runtime.dispatch(inner), 1),
    );
    const { runtime } = start([defineModule({ name: 'impure', reducer })]);
    expect(() => runtime.dispatch(act('outer'))).toThrow(
      'The reducer of "impure" may not dispatch.',
    );
  },
);

class Save {
  type = 'save';
}
it.each([
  [{ type: undefined }, /got \{ type: undefined \}/],
  [{ type: 7 }, /got \{ type: 7 \}/],
  [{ type: act }, /got \{ type: a function \}/],
  [new Save(), /got an instance of Save.*Spread/],
  [new Date(0), /got an instance of Date/],
])('says what is wrong with %p as an action', (value, message) => {
  expect(() => start([]).runtime.dispatch(value as never)).toThrow(message);
});

it('is an interop Observable for RxJS, and for a polyfill that was loaded after it', () => {
  const polyfill = Symbol('observable');
  Object.defineProperty(Symbol, 'observable', { value: polyfill, configurable: true });
  try {
    const { runtime } = start([]);
    const complete = jest.fn();
    from(runtime).subscribe({ complete });
    runtime.dispose();
    expect([complete.mock.calls.length, polyfill in runtime]).toEqual([1, true]);
  } finally {
    Reflect.deleteProperty(Symbol, 'observable');
  }
});

it('keeps one order when runtimes are composed while both are delivering', () => {
  const [a, b] = [start([]).runtime, start([]).runtime];
  const first = collectTypes(a.action$);
  a.action$.subscribe(({ type }) => type === 'one' && b.dispatch(act('mount')));
  b.action$.subscribe(
    ({ type }) => type === 'mount' && composeRuntimes({ b, a }).dispatch(act('two')),
  );
  const last = collectTypes(a.action$);
  a.dispatch(act('one'));
  a.dispatch(act('three'));
  expect([first, last]).toEqual(Array(2).fill(['one', 'two', 'three']));
});

describe('an epic may return, as under redux-observable,', () => {
  const [a, b] = [act('a'), act('b')];
  it.each<[string, () => unknown]>([
    [
      'a generator',
      function* () {
        yield* [a, b];
      },
    ],
    [
      'an async generator',
      async function* () {
        yield await Promise.resolve(a);
        yield b;
      },
    ],
    [
      'a ReadableStream',
      () =>
        new ReadableStream<Action>({
          start(stream) {
            stream.enqueue(a);
            stream.enqueue(b);
            stream.close();
          },
        }),
    ],
    ['an interop Observable', () => ({ '@@observable': () => of(a, b) })],
    ['a Set', () => new Set([a, b])],
  ])('%s', async (_, epic) => {
    const { runtime, reports } = start([log, defineModule({ name: 'm', epic: epic as never })]);
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect([runtime.getState().log, reports.map(messageOf)]).toEqual([['a', 'b'], []]);
  });
});

describe('defineReducer', () => {
  it("takes typesafe-actions' table of handlers and handleType, and is routed by both", () => {
    const reducer = defineReducer(5, { double: (n) => n * 2 }).handleType(
      ['up', 'more'],
      (n) => n + 1,
    );
    const { runtime } = start([defineModule({ name: 'n', reducer })]);
    for (const type of ['double', 'up', 'other', 'more']) runtime.dispatch(act(type));
    expect([runtime.getState().n, Object.keys(reducer.handlers)]).toEqual([
      12,
      ['double', 'up', 'more'],
    ]);
  });

  it('refuses a table that has no handlers in it', () => {
    expect(() => defineReducer(0, { up: undefined as never })).toThrow(/handler of "up"/);
    expect(() => defineReducer(0, (() => 0) as never)).toThrow(/object of handlers/);
  });
});

it.each<[string, () => unknown, RegExp]>([
  ['a failed import of an epic', () => defineModule({ name: 'm', epic: undefined }), /epic of "m"/],
  [
    'a failed import of a handler',
    () => defineReducer(0).handleAction('x', undefined as never),
    /handler of "x"/,
  ],
  ['a misspelt field', () => defineModule({ name: 'm', epik: fail } as never), /"epik"/],
  [
    'an unknown policy',
    () => asyncEpic(load, () => 1, { concurrency: 'newest' as never }),
    /"newest"/,
  ],
  ['a retry of NaN', () => asyncEpic(load, () => 1, { retry: NaN }), /NaN/],
  [
    'a state that is still text',
    () => createRuntime({ modules: [], preloadedState: '{}' as never }),
    /preloadedState/,
  ],
  ['a listener that is none', () => start([]).runtime.subscribe(undefined as never), /listener/],
])('refuses %s in production too', (_, attempt, message) => {
  jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV: 'production' });
  expect(attempt).toThrow(message);
});
