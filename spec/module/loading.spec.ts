import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineReducer,
  ofType,
  type AsyncFailure,
  type ModuleHandle,
} from 'epic-runtime';
import { combineReducers, type Action, type Middleware } from 'redux';
import { ignoreElements, map, NEVER, Observable, of, tap } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { act, answer, collect, collectTypes, counter, fail, log, start } from '../support/fixtures';
import { survivors } from '../support/garbage';
import { tableSizes } from '../support/internals';

let running: string[];
beforeEach(() => {
  running = [];
});

/** An epic that is listed in `running` while it runs. */
const presence = (name: string) => () =>
  new Observable<never>(() => {
    running.push(name);
    return () => running.splice(running.indexOf(name), 1);
  });

const feature = <Name extends string>(name: Name, requires: ReturnType<typeof counter>[] = []) =>
  defineModule({
    name,
    requires,
    reducer: defineReducer(0).handleAction('a', (n) => n + 1),
    epic: presence(name),
  });

describe('add and release', () => {
  it('has the slice and the epics in place when add returns, with one emission and no action', () => {
    const { runtime } = start([log]);
    const [states, types] = [collect(runtime.state$), collectTypes(runtime.action$)];
    runtime.add(feature('page', [feature('cart')]));
    expect([states, types, running]).toEqual([
      [{ log: [] }, { log: [], cart: 0, page: 0 }],
      [],
      ['cart', 'page'],
    ]);
  });

  it("shows no other reducer and no middleware the runtime's bookkeeping", () => {
    const seen = jest.fn();
    const everything = defineModule({ name: 'all', reducer: (n: number = 0) => n + 1 });
    const runtime = createRuntime({ modules: [everything], middleware: [() => () => seen] });
    runtime.add(feature('page')).release({ dropState: true });
    expect([runtime.getState(), seen.mock.calls]).toEqual([{ all: 1 }, []]);
  });

  it('runs a module that two pages require until the second leaves', () => {
    const { runtime } = start([]);
    const cart = feature('cart');
    const [one, two] = [runtime.add(feature('one', [cart])), runtime.add(feature('two', [cart]))];
    one.release();
    one.release();
    expect(running).toEqual(['cart', 'two']);
    two.release();
    expect(running).toEqual([]);
  });

  it('never stops a module that the runtime was created with', () => {
    const cart = feature('cart');
    const { runtime } = start([cart]);
    runtime.add(cart).release({ dropState: true });
    expect([running, runtime.getState()]).toEqual([['cart'], { cart: 0 }]);
  });

  it('runs both of two modules from one factory', () => {
    const echo = (name: string) => defineModule({ name, epic: answer('a', name) });
    const { runtime } = start([log]);
    runtime.add(echo('left'));
    runtime.add(echo('right'));
    runtime.dispatch(act('a'));
    expect(runtime.getState().log).toEqual(['a', 'left', 'right']);
  });

  it('throws after dispose, while release does nothing', () => {
    const { runtime } = start([]);
    const handle = runtime.add(feature('page'));
    runtime.dispose();
    handle.release({ dropState: true });
    expect(() => runtime.add(feature('late'))).toThrow(/disposed/);
    expect([running, runtime.getState()]).toEqual([[], { page: 0 }]);
  });
});

describe('state', () => {
  it('from the server waits untouched for its module, which starts from it', () => {
    const runtime = createRuntime({ modules: [log], preloadedState: { late: 7 } });
    runtime.dispatch(act('a'));
    runtime.add(feature('late'));
    runtime.dispatch(act('a'));
    expect(runtime.getState()).toMatchObject({ late: 8 });
  });

  it("is kept when a parent leaves, so a child's selector never misses it", () => {
    const { runtime, reports } = start([log]);
    const page = feature('page');
    const handle = runtime.add(page);
    const values = collect(
      runtime.select((state) => (state as unknown as { page: number }).page.toFixed()),
    );
    runtime.dispatch(act('a'));
    handle.release();
    runtime.dispatch(act('a'));
    runtime.add(page);
    runtime.dispatch(act('a'));
    expect([values, reports]).toEqual([['0', '1', '2'], []]);
  });

  it('is discarded by dropState, for that module alone, and select(module) stays silent', () => {
    const { runtime } = start([]);
    const page = feature('page', [feature('cart')]);
    const values = collect(runtime.select(page));
    const handle = runtime.add(page);
    runtime.dispatch(act('a'));
    handle.release({ dropState: true });
    expect(runtime.getState()).toEqual({ cart: 1 });
    runtime.add(page);
    expect(values).toEqual([0, 1, 0]);
  });
});

describe('a failed add changes nothing', () => {
  const good = feature('good');
  it.each([
    [
      'a reducer that throws',
      defineModule({ name: 'bad', requires: [good], reducer: () => fail('no') }),
    ],
    [
      'middleware that throws',
      defineModule({ name: 'bad', requires: [good], middleware: [() => fail('no')] }),
    ],
    ['a name that is taken', defineModule({ name: 'bad', requires: [good, counter('log')] })],
  ])('%s', (_, bad) => {
    const { runtime } = start([log]);
    const states = collect(runtime.state$);
    expect(() => runtime.add(bad)).toThrow(/^no$|one module named "log"/);
    runtime.dispatch(act('a'));
    expect([states, running]).toEqual([[{ log: [] }, { log: ['a'] }], []]);
    runtime.add(good).release();
    expect(running).toEqual([]);
  });
});

describe('inside an epic', () => {
  it('add gives the new epics their slice at once, and no action from before they came', () => {
    const seen: unknown[] = [];
    const late = defineModule({
      name: 'late',
      reducer: defineReducer('here'),
      epics: {
        state: (_, state$) =>
          state$.pipe(
            tap((state) => seen.push(state.late, state$.value.late)),
            ignoreElements(),
          ),
        actions: (action$) =>
          action$.pipe(
            tap(({ type }) => seen.push(type)),
            ignoreElements(),
          ),
        start: () => of(act('started')),
      },
    });
    const load = () => {
      runtime.dispatch(act('counted'));
      runtime.add(late);
    };
    const loader = defineModule({
      name: 'loader',
      epic: (action$) => action$.pipe(ofType('load'), tap(load), ignoreElements()),
    });
    const { runtime, reports } = start([loader, counter('count', 'counted')]);
    runtime.dispatch(act('load'));
    expect([seen, reports]).toEqual([['here', 'here', 'started'], []]);
  });

  it('a module can release itself', () => {
    const { runtime } = start([log]);
    const leave = () => handle.release();
    const handle: ModuleHandle = runtime.add(
      defineModule({
        name: 'once',
        epics: {
          presence: presence('once'),
          leave: (action$) =>
            action$.pipe(
              ofType('a'),
              tap(leave),
              map(() => act('too late')),
            ),
        },
      }),
    );
    runtime.dispatch(act('a'));
    expect([running, runtime.getState().log]).toEqual([[], ['a']]);
  });
});

describe('module middleware', () => {
  it('of two separate features dispatches along the same full path, until released', () => {
    const steps: string[] = [];
    const noting =
      (name: string): Middleware =>
      (api) =>
      (next) =>
      (action) => {
        const { type } = action as Action;
        if (type === `ask ${name}`) return api.dispatch(act('sent'));
        if (type === 'sent') steps.push(name);
        return next(action);
      };
    const runtime = createRuntime({ modules: [], middleware: [noting('own')] });
    const first = runtime.add(defineModule({ name: 'one', middleware: [noting('one')] }));
    runtime.add(defineModule({ name: 'two', middleware: [noting('two')] }));
    runtime.dispatch(act('ask one'));
    runtime.dispatch(act('ask two'));
    first.release();
    runtime.dispatch(act('ask two'));
    expect(steps.join(' ')).toBe('own one two own one two own two');
  });

  it('is set up once however others come and go, and finds its slice then', () => {
    const setUp = jest.fn();
    const { runtime } = start([]);
    runtime.add(
      defineModule({
        name: 'mine',
        reducer: defineReducer(3),
        middleware: [(api) => (next) => (setUp(api.getState().mine), next)],
      }),
    );
    runtime.add(defineModule({ name: 'other', middleware: [() => (next) => next] })).release();
    expect(setUp.mock.calls).toEqual([[3]]);
  });
});

describe('replace', () => {
  const load = createAsyncAction('load', 'loaded', 'failed')<undefined, never, AsyncFailure>();

  it('in mid-request keeps the state, aborts the request and leaves one epic running', async () => {
    const version = (step: number) =>
      defineModule({
        name: 'hot',
        reducer: defineReducer(0).handleAction(load.request, (n) => n + step),
        epics: { presence: presence(`v${step}`), load: asyncEpic(load, () => NEVER) },
      });
    const { runtime } = start([version(1)]);
    const result = runtime.request(load);
    runtime.replace(version(10));
    await expect(result).rejects.toMatchObject({ name: 'AbortError' });
    runtime.dispatch(load.request());
    expect([runtime.getState().hot, running]).toEqual([11, ['v10']]);
  });

  it('lets the new reducer add its new keys', () => {
    const { runtime } = start([
      defineModule({ name: 'hot', reducer: combineReducers({ a: defineReducer(1) }) }),
    ]);
    runtime.replace(
      defineModule({
        name: 'hot',
        reducer: combineReducers({ a: defineReducer(2), b: defineReducer(2) }),
      }),
    );
    expect(runtime.getState()).toEqual({ hot: { a: 1, b: 2 } });
  });

  it('follows a change in requires, and keeps old handles and old requirers working', () => {
    const { runtime } = start([]);
    const old = feature('hot', [feature('before')]);
    const handle = runtime.add(old);
    runtime.replace(feature('hot', [feature('after')]));
    const page = runtime.add(feature('page', [old]));
    handle.release();
    expect(running).toEqual(['after', 'hot', 'page']);
    page.release();
    expect(running).toEqual([]);
  });

  it('that fails leaves the old module running', () => {
    const { runtime } = start([feature('hot')]);
    expect(() =>
      runtime.replace(defineModule({ name: 'hot', reducer: () => fail('typo') })),
    ).toThrow('typo');
    runtime.dispatch(act('a'));
    expect([runtime.getState(), running]).toEqual([{ hot: 1 }, ['hot']]);
  });

  it("refuses a name that isn't loaded", () => {
    expect(() => start([]).runtime.replace(feature('cold'))).toThrow(
      /No module named "cold" is loaded/,
    );
  });
});

it('leaves nothing behind after 10,000 cycles of load and release', async () => {
  const { runtime } = start([log]);
  const before = tableSizes(runtime);
  const references: WeakRef<object>[] = [];
  function cycle(n: number) {
    const load = createAsyncAction(`load${n}`, 'loaded', 'failed')<
      undefined,
      never,
      AsyncFailure
    >();
    const parts = {
      reducer: defineReducer(0).handleAction(load.request, () => 1),
      epic: asyncEpic(load, () => NEVER),
      middleware: (() => (next) => next) as Middleware,
    };
    const module = defineModule({
      ...parts,
      name: `m${n}`,
      middleware: [parts.middleware],
      requires: [feature('shared')],
    });
    const handle = runtime.add(module);
    if (n % 100 === 0) {
      runtime.dispatch(load.request());
      references.push(...[module, ...Object.values(parts)].map((part) => new WeakRef(part)));
    }
    handle.release({ dropState: true });
  }
  for (let n = 0; n < 10_000; n++) cycle(n);
  expect([tableSizes(runtime), Object.keys(runtime.getState()), running]).toEqual([
    before,
    ['log', 'shared'],
    [],
  ]);
  expect(await survivors(references)).toBe(0);
});
